"""What the application needs of the machine: its folders, a cache, and child processes."""
