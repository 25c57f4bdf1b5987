"""Context filters, after Ageenko and Fränti, "Context-based filtering of document images".

Read `statistics`, then `simple`, then `gain_loss`. The rest goes beyond the paper: `guarded` bounds
what the filter may change, and `topology` checks that bound. `strokes` tells which pages
are too fine for any of them.
"""
