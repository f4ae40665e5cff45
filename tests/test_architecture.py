"""Imports run one way."""

import ast
import graphlib
import subprocess
import sys
from importlib.util import resolve_name

import pytest

from tests.conftest import ROOT

PACKAGE = "igraph_foodalign"
LAYERS = (  # noqa: SIM905
    "_version errors files core synthetic registry builtin io aligning running store analysis viz api testing r cli"
).split()


def imports():
    """For each module, those of the package that it imports anywhere, even within a function or for types."""
    paths = {".".join(p.relative_to(ROOT).with_suffix("").parts): p for p in (ROOT / PACKAGE).rglob("*.py")}
    found = {name.removesuffix(".__init__"): set() for name in paths}
    for name, path in paths.items():
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                home = resolve_name("." * node.level + (node.module or ""), name.rpartition(".")[0])
                used = {part if (part := f"{home}.{alias.name}") in found else home for alias in node.names}
                found[name.removesuffix(".__init__")] |= used & found.keys()
    return found


def layer(module):
    name = f"{module}.__main__".split(".")[1]
    return LAYERS.index("api" if module == PACKAGE else "cli" if name == "__main__" else name)


def test_a_module_imports_only_from_its_layer_and_those_before_it():
    assert [(own, used) for own, each in imports().items() for used in each if layer(used) > layer(own)] == []


def test_no_imports_run_in_a_circle():
    graphlib.TopologicalSorter(imports()).prepare()


@pytest.mark.slow
def test_aligning_needs_no_pot_and_installs_no_import_hook():
    code = """if True:
        import sys
        sys.modules["ot"] = None
        import igraph_foodalign as fa
        fa.align_all(fa.synthetic_webs(3), preset="links").species()
        assert not [hook for hook in sys.meta_path if "foodalign" in repr(hook)]
    """
    subprocess.run([sys.executable, "-c", code], check=True)
