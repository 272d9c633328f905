"""Telling formats apart, and the formats whose values have types."""
