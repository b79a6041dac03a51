"""Finding addresses in an extract, with no server."""

from vrpstudio.maps.addresses.finder import Candidate, Finder, Match, finder_for

__all__ = ["Candidate", "Finder", "Match", "finder_for"]
