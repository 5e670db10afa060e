"""Capacity factors and reliability indices from tests, after Kang, Uy, Tao & Hicks 2015."""
