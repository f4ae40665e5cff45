"""The public functions and result classes: thin, and the only place that joins the rest."""
