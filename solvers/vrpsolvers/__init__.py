"""Routing algorithms: arrays in, routes out. Importing this package does not import numba."""
