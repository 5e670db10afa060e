"""Compiling with Numba. All code that leans on Numba's internals is in this folder."""
