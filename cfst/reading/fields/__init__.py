"""Stage 3: which column of a table holds which field. `choosing.lay_out` leads for specimens."""
