"""The HTML report. `sections` turns results into figures and tables; `templates` holds the prose around them."""
