"""One question's survey, as a tally of its kinds of row."""
