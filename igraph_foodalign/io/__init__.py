"""Read and write food webs.

A file becomes bytes or text (`source`). Its format's reader (`formats`) makes a `raw_web` of it, by way of `tables`
if it is a matrix or an edge list. There, `splitting` divides a table of many webs. `pairing` finds each web's species
table, and `tidying` and `direction` turn every raw web into a graph by the same rules.
"""

from .convert import web_from_links, web_from_matrix, web_from_networkx
from .inspection import Inspection
from .metaweb import webs_from_metaweb
from .options import Options, ReadOptions
from .profiles import read_profiles
from .read import inspect_file, read_web, read_webs
from .write import write_web

__all__ = [
    "Inspection",
    "Options",
    "ReadOptions",
    "inspect_file",
    "read_profiles",
    "read_web",
    "read_webs",
    "web_from_links",
    "web_from_matrix",
    "web_from_networkx",
    "webs_from_metaweb",
    "write_web",
]
