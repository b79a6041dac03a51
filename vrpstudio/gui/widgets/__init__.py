"""The look, and the small parts that panels share."""
