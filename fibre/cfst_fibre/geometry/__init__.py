"""The outlines of tubes, cores and bars."""
