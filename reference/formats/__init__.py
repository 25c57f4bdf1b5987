"""Files in and out. Start at `images` and `files`. Most other modules handle one format."""
