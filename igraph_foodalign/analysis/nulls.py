"""The old home of NULLS, until the command line has switched."""

from .backbone_test import NULLS

__all__ = ["NULLS"]
