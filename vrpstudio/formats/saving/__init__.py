"""A problem written as tables that read back the same."""
