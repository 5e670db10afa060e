"""Compiled path following, in N and mm."""
