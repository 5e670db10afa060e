"""Stage 3: which column of a specimen table holds which field."""
