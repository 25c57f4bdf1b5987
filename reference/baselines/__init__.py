"""What the papers build on or compare against: thresholds, smoothing and morphology.

`hollows` goes beyond them: it finds what a threshold would take from a page.
"""
