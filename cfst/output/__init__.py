"""Tables, figures, reports and scripts."""
