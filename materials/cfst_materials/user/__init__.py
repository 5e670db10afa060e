"""Laws that users give as functions or points."""
