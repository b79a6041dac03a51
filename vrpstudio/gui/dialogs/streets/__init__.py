"""Choosing the streets of a job on a map."""
