"""Adaptive binary arithmetic coding.

`counting` is the coder to learn from. `qm` is the coder of ITU-T T.82, `jbig_stream` is the
layout of its files, and `jbig` codes a page into one.
"""
