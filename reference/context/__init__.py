"""Context filters, after Ageenko and Fränti, "Context-based filtering of document images".

Read `statistics`, then `simple`, then `gain_loss`.
"""
