"""Comparing methods: the runs of a study, where they run, and their statistics."""
