"""Kernels, the table of counts, constraints and the methods that fit them. No input or output."""
