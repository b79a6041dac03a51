"""The map of stops and routes.

`chart`, `legs` and `course` turn the document into arrays, which a `Picture` gathers. Each layer
draws one aspect of a picture through a `Frame`. `stack` piles the layers up, `following` shows the
document in them, and `view` adds mouse and keys.
"""
