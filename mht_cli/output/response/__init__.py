"""A nonresponse bias analysis as JSON, as rows, and as the tables that the terminal and the report share."""
