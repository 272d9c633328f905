"""Replicate surveys, each refitted, and the errors that they show."""
