"""The Python side of the R package. It must never import rpy2, which would break Ctrl-C in R."""
