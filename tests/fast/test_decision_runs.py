"""Runs taken at once give the coders' own bytes and bits."""

from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from reference.coding import counting, decisions, mq, qm
from reference.fast import decision_runs
from reference.image import Bitmap

runs = st.lists(st.tuples(st.integers(0, 2), st.integers(0, 1), st.integers(1, 300)), min_size=1)
history = st.sampled_from([0, 1, 30, 10**5, 10**7, 10**9, 10**11])


def row_of(chosen, part):
    return b"".join(bytes([run[part]]) * run[2] for run in chosen)


@pytest.mark.parametrize("coder", [qm, mq, counting])
@given(runs, history, history, st.binary(max_size=30))
def test_the_twins_agree_with_the_definitions(coder, chosen, zeros, ones, any_code):
    def fresh(made):
        """Steps stay the same for long only after millions of decisions."""
        if coder is counting:
            made.counts = Counter({0: zeros, 1: ones}), Counter({0: ones, 2: zeros})
        return made

    contexts, bits = [row_of(chosen, 0)] * 2, Bitmap.from_pixels([row_of(chosen, 1)] * 2)
    code = decisions.encode_decisions(fresh(coder.Encoder()), contexts, bits)
    assert decision_runs.encode_decisions(fresh(coder.Encoder()), contexts, bits) == code
    assert decision_runs.decode_decisions(fresh(coder.Decoder(code)), contexts) == bits
    found = decision_runs.decode_decisions(fresh(coder.Decoder(any_code)), contexts)
    assert found == decisions.decode_decisions(fresh(coder.Decoder(any_code)), contexts)


@pytest.mark.parametrize("coder", [qm, mq, counting])
def test_contexts_need_not_fit_in_a_byte(coder):
    contexts, bits = [[256] * 40 + [0] * 40 + [1023] * 40], Bitmap(120, [(2**40 - 1) << 40])
    code = decisions.encode_decisions(coder.Encoder(), contexts, bits)
    assert decision_runs.encode_decisions(coder.Encoder(), contexts, bits) == code
    assert decision_runs.decode_decisions(coder.Decoder(code), contexts) == bits


@pytest.mark.parametrize("version", [decisions, decision_runs])
@pytest.mark.parametrize("width", [99, 101])
def test_rows_of_unequal_length_are_refused(version, width):
    with pytest.raises(ValueError, match=r"shorter|longer"):
        version.encode_decisions(qm.Encoder(), [bytes(width)], Bitmap(100, [0]))
