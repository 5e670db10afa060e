"""What every other package needs: errors, cautions, units, files, text and arrays."""
