"""The instance editor. `tabs` describes its tabs as data; one table class shows any of them."""
