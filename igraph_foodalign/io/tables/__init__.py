"""What a table means: its cells, its layout and its labels."""
