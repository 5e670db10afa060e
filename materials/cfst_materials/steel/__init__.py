"""Steel laws, one to a file, and the wrappers that modify them."""
