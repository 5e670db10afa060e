"""The functions that `cfst` exports."""
