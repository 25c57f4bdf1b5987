"""The quick tour, and the papers' experiments with their reports. Run by `inkspec demo`."""
