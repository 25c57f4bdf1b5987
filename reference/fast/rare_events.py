"""Twin of `simple.filter_once`: blank paper is dropped before anything is counted or looked up."""

from fractions import Fraction
from itertools import compress

from reference.context.statistics import FILTERING_TEMPLATE
from reference.fast.event_rows import busy_events, count_events
from reference.image import Bitmap
from reference.progress import Progress, reporting, silent


def filter_once(original: Bitmap, threshold: Fraction, progress: Progress = silent) -> Bitmap:
    """Flip each pixel whose colour is rare in its context."""
    rows = list(reporting(busy_events(original, FILTERING_TEMPLATE), progress))
    tally, (most, out_of) = count_events(original, rows), threshold.as_integer_ratio()
    rare = {
        event
        for event, own in tally.items()
        if own < (other := tally.get(event ^ 1, 0)) and own * out_of <= most * (own + other)
    }
    page, columns = original.copy(), list(range(original.width))
    for y, (is_busy, events) in enumerate(reporting(rows, progress)):
        places = list(compress(compress(columns, is_busy), map(rare.__contains__, events)))
        if 0 in rare:  # Among dots that are close enough, blank paper is itself rare.
            places += [x for x in columns if not is_busy[x]]
        for x in places:
            page.flip(x, y)
    return page
