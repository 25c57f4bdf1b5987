"""The large cases, for the mistakes of optimised code that a small image cannot show.

Their pages repeat with odd periods, or are nearly blank. So they pack to little and the twins are
quick on them, and yet a seam at any row or column cuts through something that matters.
"""
