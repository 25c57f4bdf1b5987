"""Checking Python functions, as `inkspec.check` does. Start at `calling`."""
