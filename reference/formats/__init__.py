"""Files in and out. `images` and `files` are the way in; the other modules each know one format."""
