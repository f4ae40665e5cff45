"""The African study from R and from Python."""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
import tempfile

from .common import ROOT, Table, data, print_tables, seconds

REPEATS = 2

# Each prints the seconds of align_all, from webs that are already in that language's memory.
FROM_PYTHON = """
import sys, time
import igraph_foodalign as fa
webs = fa.read_webs(sys.argv[1])
start = time.perf_counter()
study = fa.align_all(webs, preset="links")
print(time.perf_counter() - start)
study.species(), study.links(), study.backbone_test([4, 6])
backbones = [study.backbone(name, 6) for name in study.names]
fa.consensus(study)
"""
FROM_R = """
library(foodalign)
webs <- read_webs(commandArgs(TRUE))
cat(system.time(study <- align_all(webs, preset = "links"))[["elapsed"]])
tables <- list(species_scores(study), link_scores(study), backbone_test(study, c(4, 6)))
backbones <- lapply(study$names, backbone, study = study, k = 6)
consensus <- consensus_web(study)
"""


def african_study_from_r() -> Table:
    title, columns = "The African study from R", ["step", "Python, s", "R, s", "R ÷ Python"]
    if not shutil.which("Rscript"):
        return Table(title, columns, [], "Not measured: R is not installed.")
    commands = {"Python": [sys.executable, "-c", FROM_PYTHON], "R": ["Rscript", "-e", FROM_R.strip()]}
    aligning: dict[str, list[float]] = {language: [] for language in commands}
    whole: dict[str, list[float]] = {language: [] for language in commands}
    with tempfile.TemporaryDirectory() as library:
        libraries = os.pathsep.join(filter(None, [library, os.environ.get("R_LIBS")]))
        environment = os.environ | {"R_LIBS": libraries, "RETICULATE_PYTHON": sys.executable}

        def run(*command: object) -> str:
            return subprocess.run(
                list(map(str, command)), env=environment, cwd=ROOT, capture_output=True, text=True, check=True
            ).stdout

        def study(language: str) -> None:
            aligning[language].append(float(run(*commands[language], data() / "africa" / "webs")))

        run("R", "CMD", "INSTALL", "-l", library, ROOT / "r_interface")
        for language in [*commands] * REPEATS:
            whole[language].append(seconds(lambda language=language: study(language)))
    rows = []
    for step, times in (("`align_all`", aligning), ("the whole script", whole)):
        python, r = min(times["Python"]), min(times["R"])
        rows.append([step, f"{python:.1f}", f"{r:.1f}", f"{r / python:.2f}"])
    note = (
        "The script starts the language, reads the 127 webs, aligns them on every core under the preset "
        "`links`, and gives the scores, a test, every backbone and the consensus. In R the webs are igraph "
        f"graphs. The faster of {REPEATS} alternating runs."
    )
    return Table(title, columns, rows, note)


TABLES = [african_study_from_r]

if __name__ == "__main__":
    print_tables(TABLES)
