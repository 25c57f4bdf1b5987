"""Adaptive binary arithmetic coding.

`counting` is the coder to learn from. `qm` is the coder of ITU-T T.82, `jbig_stream` is the
layout of its files, and `jbig` codes a page into one. `mq` is the coder of ITU-T T.88,
`jbig2_region` codes a rectangle with it, `jbig2_segments` is the layout of the files, and `jbig2`
makes pages of them.
"""
