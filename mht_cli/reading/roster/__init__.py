"""A survey of many columns, as a roster with an entry for each row."""
