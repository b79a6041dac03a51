"""Making a street job on a map, and changing it later."""

from vrpstudio.gui.street_picking.flow import StreetJobs

__all__ = ["StreetJobs"]
