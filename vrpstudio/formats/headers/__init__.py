"""Which column holds which field, going by its header and by its cells."""
