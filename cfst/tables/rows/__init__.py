"""Stage 5: which rows are specimens, and their cells as a Batch."""
