"""The panels around the map. Each listens to the document, and can be tested alone."""
