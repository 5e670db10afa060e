"""Stage 1: a text file, a workbook or a DataFrame, as rows of cells."""
