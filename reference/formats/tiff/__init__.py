"""Reading TIFF. Start at `pages`."""
