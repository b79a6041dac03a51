"""Unsaved work, kept through a crash."""
