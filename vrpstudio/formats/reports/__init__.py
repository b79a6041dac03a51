"""A plan as its readers want it: tables, maps, JSON and sentences."""
