"""The map of stops and routes.

`chart` and `legs` turn the document into arrays, which a `Picture` gathers. Each layer draws one
aspect of a picture through a `Frame`. `stack` piles the layers up, and `view` adds mouse and keys.
"""
