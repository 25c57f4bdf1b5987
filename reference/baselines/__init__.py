"""What the papers build on or compare against: thresholds, smoothing and morphology."""
