"""Fitting a model's parameters to tests."""
