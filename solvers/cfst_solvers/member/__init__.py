"""The solver for a column with stations along its length."""
