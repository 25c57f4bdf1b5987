import random
import re
from collections import Counter
from math import log2
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from reference.coding import counting, mq, mq_states, qm, qm_states
from reference.context.statistics import estimated_probability
from tests.helpers import t82, t88

runs = st.lists(st.tuples(st.integers(0, 3), st.integers(0, 1), st.integers(1, 40)), max_size=60)
decisions = runs.map(lambda runs: [(context, bit) for context, bit, n in runs for _ in range(n)])


def coded(coder, sequence):
    encoder = coder.Encoder()
    for context, bit in sequence:
        encoder.encode(context, bit)
    return encoder.finish()


def test_the_qm_coder_gives_the_bytes_of_clause_7_1():
    assert coded(qm, zip(t82.CONTEXTS, t82.PIXELS)) == t82.CODE
    assert list(map(qm.Decoder(t82.CODE).decode, t82.CONTEXTS)) == t82.PIXELS


def test_the_mq_coder_gives_the_bytes_of_annex_h_2():
    assert coded(mq, [(0, bit) for bit in t88.PIXELS]) == t88.CODE
    assert list(map(mq.Decoder(t88.CODE).decode, [0] * 256)) == t88.PIXELS


@given(decisions)
def test_the_mq_code_lies_in_the_interval_of_an_unbounded_register(sequence):
    model, low, size, length = mq.Model(), 0, 0x8000, 15
    for context, bit in sequence:
        lower, owner = model.split(context, size)
        low, size = (low, lower) if bit == owner else (low + lower, size - lower)
        if size < 0x8000:
            model.adapt(context, bit)
        while size < 0x8000:
            low, size, length = 2 * low, 2 * size, length + 1
    code = coded(mq, sequence)
    value = sum(digit << place for place, digit in zip(reversed(range(length)), mq.digits(code)))
    assert low <= value < low + size
    assert re.search(rb"\xff[\x90-\xff]", code).start() == len(code) - 2


@given(decisions)
def test_the_finite_registers_of_clause_8_10_give_the_code_of_an_unbounded_one(sequence):
    model, size, sent = qm.Model(), 0x10000, []
    unbounded, length, register, countdown = 0, 16, 0, 11

    def byte_leaves():
        number = int.from_bytes(sent) + (register >> 27)
        sent[:] = *number.to_bytes(len(sent)), register >> 19 & 0xFF
        return register & 0x7FFFF, 8

    def ended(low):
        value = (low + size - 1) & ~0xFFFF
        return value + 0x8000 * (value < low)

    for context, bit in sequence:
        lower, owner = model.split(context, size)
        step, size = (0, lower) if bit == owner else (lower, size - lower)
        unbounded, register = unbounded + step, register + step
        if size < 0x8000:
            model.adapt(context, bit)
        while size < 0x8000:
            size, unbounded, length = 2 * size, 2 * unbounded, length + 1
            register, countdown = 2 * register, countdown - 1
            if countdown == 0:
                register, countdown = byte_leaves()
    register = ended(register)
    for _ in range(2):
        register <<= countdown
        register, countdown = byte_leaves()
    code = (ended(unbounded) << -length % 8).to_bytes((length + 7) // 8).rstrip(b"\0")
    assert bytes(sent).rstrip(b"\0") == code == coded(qm, sequence)


def test_a_false_carry_leaves_the_mq_decoders_register_small():
    decoder = mq.Decoder(b"\xff\x8f")
    assert decoder.offset >= decoder.size
    for number in range(5000):
        decoder.decode(number)
    assert decoder.offset < 2**16


@pytest.mark.parametrize(("clause", "states"), [(13, qm_states.STATES), (17, mq_states.STATES)])
def test_the_specification_prints_the_same_states(clause, states):
    spec = (Path(__file__).parents[2] / "docs/spec.md").read_text(encoding="utf-8")
    text = spec.partition(f"## {clause}.")[2].partition("##")[0]
    rows = re.findall(r"(\d+) ([0-9A-F]{4}) +(\d+) +(\d+) ([01])", text)
    printed = {int(n): (int(size, 16), *map(int, rest)) for n, size, *rest in rows}
    assert printed == dict(enumerate(states))


def test_the_counting_coder_worked_by_hand():
    # A 1 keeps [1/2, 1). A second has probability 1.45/1.9 and keeps [0.6184, 1), or 0x9f up.
    assert coded(counting, [(0, 1)]) == b"\x80"
    assert coded(counting, [(0, 1), (0, 1)]) == b"\x9f"
    assert coded(counting, [(0, 0)] * 1000) == b""


@pytest.mark.parametrize("coder", [counting, qm, mq])
@given(decisions)
def test_decoding_undoes_encoding(coder, sequence):
    decoder = coder.Decoder(coded(coder, sequence))
    assert [(context, decoder.decode(context)) for context, _ in sequence] == sequence


@given(decisions)
def test_the_counting_coder_equals_one_with_an_unbounded_register(sequence):
    low, size, length, seen = 0, 2**32, 4, Counter()
    for context, bit in sequence:
        zeros, total = seen[context, 0], seen[context, 0] + seen[context, 1]
        lower = max(1, size * (100 * zeros + 45) // (100 * total + 90))
        low, size = (low + lower, size - lower) if bit else (low, lower)
        seen[context, bit] += 1
        while size <= 2**24:
            low, size, length = low * 256, size * 256, length + 1
    value = -(-low // 2**24) * 2**24
    assert low <= value < low + size
    assert coded(counting, sequence) == value.to_bytes(length).rstrip(b"\0")


@pytest.mark.parametrize("p", [0.5, 0.1, 0.002])
def test_the_counting_coder_spends_what_equation_5_predicts(p):
    rng, counts, bits = random.Random(1), (Counter(), Counter()), 0
    sequence = [(rng.randrange(4), int(rng.random() < p)) for _ in range(20000)]
    for context, bit in sequence:
        bits -= log2(estimated_probability(counts, context, bit))
        counts[bit][context] += 1
    assert abs(len(coded(counting, sequence)) - bits / 8) <= 1


def test_neither_part_of_the_interval_is_ever_empty():
    size, many = counting.SMALL + 1, Counter({0: 2**28})
    assert counting.size_for_zero(size, (Counter(), many), 0) == 1
    assert counting.size_for_zero(size, (many, Counter()), 0) == size - 1


def test_a_carry_ripples():
    code = bytearray(b"\x12\xff\xff")
    counting.carry(code)
    assert code == b"\x13\0\0"
