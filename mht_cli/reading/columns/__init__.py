"""From text to checked values: a small type for each role of a column."""
