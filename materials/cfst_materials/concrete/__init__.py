"""Concrete laws, one to a file."""
