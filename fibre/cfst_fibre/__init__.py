"""Specimens, sections, meshes, stress resultants, and which law goes on which part."""
