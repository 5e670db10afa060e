"""Statistics, curve comparison, fitting, design formulas and reliability."""
