"""The records of fieldwork, read into one row a case: call logs, completion times, panels and joined files."""
