"""The PDF and the pictures, drawn with the layers of the map and no window."""
