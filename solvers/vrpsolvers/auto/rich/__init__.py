"""The kernel for problems with `Rules`, which caches what it knows of each route."""
