"""One module for each section of the page, beside the template of the same name."""
