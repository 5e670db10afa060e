"""Stage 4: which rows are specimens, and their cells as a Batch."""
