"""The `cfst` command."""
