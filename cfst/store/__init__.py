"""Results files: the HDF5 format, and how it is written safely and read lazily."""
