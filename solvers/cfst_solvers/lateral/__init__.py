"""The solver for cantilevers and beams under a transverse load."""
