"""Shares, means, totals, quantiles and ratios under a weight, with their errors."""
