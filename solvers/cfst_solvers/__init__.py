"""Stub, section and member solvers."""
