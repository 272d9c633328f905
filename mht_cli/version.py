"""The version numbers, apart so that `mht --version` imports nothing heavy."""

__version__ = "0.1.0"

SCHEMA_VERSION = 1
"""Of the JSON results, and so of model files."""
