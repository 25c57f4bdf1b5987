"""Page-speed twins of the definitions that are too slow for a page.

A twin has its definition's name and positional arguments, and gives the same result; tests/fast
holds it to that. Nothing here is needed to understand an algorithm. `twins` is the way in.
"""
