"""Online map tiles, which are off by default. Only `fetcher` uses the network."""
