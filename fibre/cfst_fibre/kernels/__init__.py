"""Compiled meshing and stress resultants, in N and mm."""
