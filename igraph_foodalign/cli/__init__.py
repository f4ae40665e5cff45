"""The command `foodalign`.

`--help` imports every module here. So they reach the library through the package's lazy names, as in
`fa.align`, and import anything else that is heavy inside their functions.
"""

from .app import main

__all__ = ["main"]
