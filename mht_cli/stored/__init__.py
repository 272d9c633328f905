"""The versioned files that users keep: models and scenarios."""
