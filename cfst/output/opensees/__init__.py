"""Writing a specimen as input for OpenSees."""
