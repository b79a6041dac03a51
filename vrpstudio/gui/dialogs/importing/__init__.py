"""Bringing a planner's own table in, with a look at it where needed."""
