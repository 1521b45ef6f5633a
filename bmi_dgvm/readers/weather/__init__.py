"""Weather as people have it: tower tables, ALMA and CF files, and monthly climatologies."""
