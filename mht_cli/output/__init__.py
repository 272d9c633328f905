"""Results as JSON, CSV, terminal tables and the report."""
