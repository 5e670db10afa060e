"""Stress–strain laws, confinement rules and strength conversion."""
