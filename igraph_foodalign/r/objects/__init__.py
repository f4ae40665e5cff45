"""R objects to and from webs, results and plugins. Both bridges use this, and it needs no R."""
