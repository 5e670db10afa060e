"""The functions and result types that `cfst` exports."""
