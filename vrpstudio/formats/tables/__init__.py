"""A planner's own tables, read as stops, streets, depots, vehicles and matrices."""
