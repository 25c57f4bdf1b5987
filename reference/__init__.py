"""inkspec: an executable specification of classic document-image filters.

These twelve files are the specification. Read them in this order, with walkthrough.md beside them.

    image.py                bilevel and grey images
    window.py               windows, patterns, and counting them
    boolean/function.py     a Boolean function as a truth table
    boolean/filtering.py    filtering with one, level by level
    boolean/design.py       the optimal Boolean filter
    boolean/hasse.py        its decomposition into stack filters
    coplanar.py             the coplanar filter
    context/statistics.py   contexts, their counts and their entropy
    context/simple.py       the simple context filter
    coding/qm.py            the adaptive arithmetic coder
    coding/jbig.py          a page as a JBIG file
    context/gain_loss.py    the gain-loss filter

The other files in those folders are variants and extensions, and `baselines` has the thresholds.
Commands run faster twins of these files, unless `--definitions` is given. Skip `also_takes` and
`retired`, which serve those twins and earlier releases. Everything else reads files, gains speed,
or checks. docs/architecture.md maps it.
"""
