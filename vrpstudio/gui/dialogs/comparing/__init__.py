"""Comparing methods on the open problem."""
