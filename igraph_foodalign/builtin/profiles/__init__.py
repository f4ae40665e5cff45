"""The built-in profiles: graph → species × features."""
