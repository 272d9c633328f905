"""Grids of cells: the sheets of a workbook, and the tables of a web page."""
