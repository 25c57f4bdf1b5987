"""Comparing on scans and random inputs, which have no stored answer. Start at `comparing`."""
