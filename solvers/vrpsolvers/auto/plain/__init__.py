"""The kernel for one vehicle type with one capacity."""
