"""A module a file format, and `detection`, which picks among them."""
