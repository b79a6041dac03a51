"""The catalogue's entries for the published methods, a module for each paper."""
