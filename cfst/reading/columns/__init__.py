"""Stage 2: the header of any table, and the name and unit of each column."""
