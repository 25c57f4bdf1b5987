"""Context filters, after Ageenko and Fränti, "Context-based filtering of document images".

Read `statistics`, then `simple`, then `gain_loss`. The rest goes beyond the paper: `guarded` bounds
what the filter may change, and `topology` checks that bound.
`strokes` tells when a whole page is so fine that the user of a filter should be warned.
`denoise` is the simple filter with the thresholds that a page's own noise implies, and `chances`
estimates that noise.
"""
