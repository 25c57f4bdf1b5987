"""inkspec: an executable specification of classic document-image filters.

These files are the specification. Read them in this order, with walkthrough.md beside them.

    image.py                bilevel and grey images
    window.py               windows, and the patterns that they see
    boolean/function.py     a Boolean function as a truth table
    boolean/filtering.py    filtering with one, level by level
    boolean/design.py       the optimal Boolean filter
    boolean/hasse.py        its decomposition into stack filters
    coplanar.py             the coplanar filter
    context/statistics.py   contexts, their counts and their entropy
    context/simple.py       the simple context filter
    coding/counting.py      an adaptive arithmetic coder that counts
    coding/qm.py            the QM coder, which keeps states in place of counts
    coding/jbig.py          a page as a JBIG file
    context/gain_loss.py    the gain-loss filter

They are written to be read, and are slow on a full page. The commands and `import inkspec` run
faster twins of them. README.md, in this folder, names their papers and the other folders.
"""
