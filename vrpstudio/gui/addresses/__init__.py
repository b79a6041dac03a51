"""Looking addresses up in the window, and placing by hand those that the map is not sure of."""

from vrpstudio.gui.addresses.placing import AddressPlacing

__all__ = ["AddressPlacing"]
