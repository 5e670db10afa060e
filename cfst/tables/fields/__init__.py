"""Stage 4: which column of a specimen table holds which field."""
