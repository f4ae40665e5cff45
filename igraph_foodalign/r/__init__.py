"""Exchange webs, results and functions with R, through rpy2.

Once this module is imported, the package's functions take rpy2 objects as webs, and R functions as `profile`,
`cost` and `weights`. R starts on first use, so the import itself needs no R.

`rpy2_bridge` runs R inside Python, and `reticulate_bridge` serves the R package, which runs Python inside R.
Both convert with `objects`.
"""

from .rpy2_bridge.converters import from_r, plugin, to_r
from .rpy2_bridge.session import start

__all__ = ["from_r", "plugin", "start", "to_r"]
