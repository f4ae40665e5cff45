"""Checks on what was read."""
