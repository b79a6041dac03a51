"""Finding addresses in an extract, with no server. `finder` is the way in."""
