"""Which twin stands in for which definition.

Most entries are the definition itself, with a twin in place of its innermost loop. The definition
takes that loop as an argument.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, Protocol, TypeVar, cast

from reference import coplanar
from reference.baselines import smoothing, thresholds
from reference.boolean import design, filtering
from reference.coding import decisions, jbig, jbig2, jbig2_region
from reference.context import denoise, gain_loss, guarded, simple, statistics
from reference.fast import (
    bit_planes,
    coplanar_square,
    decision_runs,
    event_rows,
    event_table,
    fixed_gaussian,
    layer_rows,
    local_rows,
    mq_rows,
    noise_table,
    outlines,
    pair_rows,
    qm_rows,
    ranks,
    rare_events,
    stack_sums,
)

Function = TypeVar("Function", bound=Callable[..., Any])

_INNER_LOOPS: dict[Callable[..., Any], dict[str, Callable[..., Any]]] = {
    design.count_pairs: {"count_bilevel": pair_rows.count_bilevel, "count_grey": ranks.count_grey},
    filtering.apply: {
        "filter_bilevel": bit_planes.filter_bilevel,
        "filter_grey": stack_sums.filter_grey,
    },
    coplanar.coplanar_filter: {"filter_once": coplanar_square.filter_once},
    simple.context_filter: {"filter_once": rare_events.filter_once},
    gain_loss.gain_loss_filter: {"filter_once": event_table.filter_once},
    guarded.guarded_gain_loss_filter: {"filter_once": outlines.filter_once},
    jbig.encode: {"encode_row": qm_rows.encode_row},
    jbig.decode: {
        "decode_row": qm_rows.decode_row,
        "decode_layer_row": layer_rows.decode_layer_row,
    },
    jbig2.encode: {"encode_row": mq_rows.encode_row},
    jbig2.embedded: {"encode_row": mq_rows.encode_row},
    jbig2.decode_layout: {"decode_row": mq_rows.decode_row},
    jbig2_region.encode_region: {"encode_row": mq_rows.encode_row},
}

_WHOLE_FUNCTIONS: dict[Callable[..., Any], Callable[..., Any]] = {
    coplanar.filter_once: coplanar_square.filter_once,
    statistics.count_contexts: event_rows.count_contexts,
    denoise.remove_noise: noise_table.remove_noise,
    thresholds.binarize_locally: local_rows.binarize_locally,
    smoothing.gaussian: fixed_gaussian.gaussian,
    smoothing.median: stack_sums.median,
    decisions.encode_decisions: decision_runs.encode_decisions,
    decisions.decode_decisions: decision_runs.decode_decisions,
}


def at_page_speed(definition: Function, inside: Callable[..., Any] | None = None) -> Function:
    """A function with the same arguments and results as the definition, and fast on a full page.

    For an inner loop, such as a pass or a row, name the definition that it is `inside`.
    """
    if inside:
        return cast(Function, _INNER_LOOPS[inside][definition.__name__])
    if definition in _WHOLE_FUNCTIONS:
        return cast(Function, _WHOLE_FUNCTIONS[definition])
    return cast(Function, partial(definition, **_INNER_LOOPS[definition]))


class VersionOf(Protocol):
    """`at_page_speed`, or a function like it that gives back the definition itself."""

    def __call__(
        self, definition: Function, inside: Callable[..., Any] | None = ...
    ) -> Function: ...
