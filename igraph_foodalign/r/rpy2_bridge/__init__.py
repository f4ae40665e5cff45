"""An R inside Python."""
