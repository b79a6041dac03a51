"""What the menus, the keys and the banner do."""
