"""All the families of generated trials."""

from reference.tools.conformance.generators import (
    boolean,
    coders,
    contexts,
    grey,
    jbig2_pairs,
    jbig_pairs,
    shares,
)

FAMILIES = [
    *boolean.FAMILIES,
    *grey.FAMILIES,
    *shares.FAMILIES,
    *contexts.FAMILIES,
    *coders.FAMILIES,
    *jbig_pairs.FAMILIES,
    *jbig2_pairs.FAMILIES,
]
"""Their inputs are small enough for `--quick`, and for the fuzzer."""

PAGE_FAMILIES = [*boolean.PAGE_FAMILIES, *grey.PAGE_FAMILIES, *shares.PAGE_FAMILIES]
"""Their inputs are whole pages, for counters that are too narrow."""
