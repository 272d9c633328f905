"""Rows in, a tally of counts out."""
