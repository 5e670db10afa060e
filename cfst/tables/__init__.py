"""Specimen tables and measured curves in, CSV out."""
