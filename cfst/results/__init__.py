"""The classes that the public functions return."""
