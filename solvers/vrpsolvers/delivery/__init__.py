"""What the published methods for delivery from one depot share: routes, and steps on them."""
