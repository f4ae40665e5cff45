"""Functions of webs and plans: scores, backbones and null models."""
