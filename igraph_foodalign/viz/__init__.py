"""Figures and reports, from plain tables and arrays, which `api.figures` and `api.reports` gather.

plots/      a module for each kind of plot, with a function `draw`
report/     the HTML pages: their findings, methods and templates
layout/     where species stand
subjects    the webs, pairs and backbones that are drawn
sheet, grid, text, labels, words, saving      what all plots draw and write with

A new plot is a new module in plots/, and a line in api/figures.py that gives it its name and its data.
"""
