"""What a user describes, one at a time or as columns, and the checks on it."""
