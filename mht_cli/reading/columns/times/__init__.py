"""Dates, times of day and running numbers, as people save them."""
