"""What a problem takes from an OpenStreetMap extract: roads, positions, or its very streets."""
