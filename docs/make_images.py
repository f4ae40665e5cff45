"""Remake the pictures in docs/images from synthetic webs: python docs/make_images.py"""

from pathlib import Path

from matplotlib import pyplot
from PIL import Image

import igraph_foodalign as fa

FOLDER = Path(__file__).parent / "images"


def save(ax, name):
    """A palette keeps the file small."""
    path = FOLDER / f"{name}.png"
    ax.figure.savefig(path, dpi=150)
    pyplot.close(ax.figure)
    picture = Image.open(path).convert("RGB")
    picture.quantize(256, Image.Quantize.MEDIANCUT, dither=Image.Dither.NONE).save(path, optimize=True)


def main():
    FOLDER.mkdir(exist_ok=True)
    a, b = fa.synthetic_webs(2, species=11, connectance=0.2, seed=5).values()
    alignment = fa.align(a, b, preset="links")
    save(alignment.plot("webs", ax=pyplot.figure(figsize=(8.4, 3.6)).add_axes((0, 0, 1, 1))), "alignment")
    save(alignment.plot("heatmap"), "heatmap")

    planted = fa.align_all(fa.synthetic_webs(16, planted=12), preset="links", n_jobs=1)
    save(planted.plot("backbone", web="synthetic_01", k=12, fdr=0.05), "backbone")
    save(planted.plot("test"), "test")

    webs = fa.synthetic_webs()
    save(fa.consensus(webs, roles=6).plot(), "consensus")
    graph = webs["synthetic_01"]
    save(fa.plot_roles(graph, max(graph.vs, key=lambda species: species.degree())["name"]), "roles")
    small = fa.synthetic_webs(3, species=20)
    save(fa.plot_census({name: fa.motif_census(web) for name, web in small.items()}), "census")


if __name__ == "__main__":
    main()
