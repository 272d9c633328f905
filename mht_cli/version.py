"""The release number, apart so that `mht --version` imports nothing heavy."""

__version__ = "0.1.0"
