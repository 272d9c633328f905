"""A questionnaire's figures as JSON, flat rows, tables for the terminal, and a workbook."""
