"""The consensus web: a block `model` that all webs share, the `search` for its roles, the `fit`, its `tables`."""
