"""Named sets of laws, and their files."""
