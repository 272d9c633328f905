"""Delimited text: bytes, then blocks of whole lines in UTF-8, then columns."""
