"""Real roads in the window: choosing them, and waiting for them without freezing."""
