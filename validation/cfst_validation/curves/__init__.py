"""Measured curves: cleaning, measuring and predicting them."""
