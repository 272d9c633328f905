"""Rows of data as SPSS, Stata, Parquet and Excel files, with their labels and missing codes."""
