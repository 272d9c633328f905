"""Synthetic populations with a known truth, and Monte Carlo studies of them."""
