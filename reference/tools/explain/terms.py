"""What the terms and symbols in the explanations mean, for a reader who has not met them."""

ALGORITHMS = {
    "apply": "A Boolean filter",
    "coplanar": "The coplanar filter",
    "binarize": "Binarization",
    "context": "The simple context filter",
    "denoise": "The universal denoiser",
    "glf": "The gain-loss filter",
    "guarded-glf": "The guarded gain-loss filter",
    "encode": "The JBIG coder",
    "encode-jbig2": "The JBIG2 coder",
}
"""What each command that has a page of pixels stands for."""

_MEANINGS = {
    "pattern": "The pixels under the window, row by row, as a binary number. Ink is 1.",
    "on-set": "The patterns for which the filter f gives 1, which is ink.",
    "off-set": "The patterns for which the filter f gives 0, which is paper.",
    "I_i": "The neighbour's grey level.",
    "C_i": "The neighbour's coplanar matrix. Its determinant |C_i| is small where the grey levels "
    "around the neighbour lie close to a plane.",
    "v_I": "The bottom right entry of the inverse of C_i. It is large where the plane fits well.",
    "prediction  ": "The grey level that the neighbour's plane has at this pixel.",
    "w_i": "The neighbour's weight, by equation (4) of the paper. It is large if the estimate lies "
    "near the neighbour's plane. The neighbour's share of the next estimate goes by w_i times v_I.",
    "context": "The pixels under the window, row by row, as a binary number. Ink (#) is 1.",
    "n_W": "How many pixels with this context are white, which is paper.",
    "n_B": "How many pixels with this context are black, which is ink.",
    "odds": "How likely it is that the clean page has ink here, against paper. The larger side "
    "wins, even if the other is negative, and in a tie the pixel stays.",
    "Loss": "The information that flipping the pixel would destroy, in bits.",
    "Gain": "The bits that the coder would save if the pixel were flipped.",
    "interval": "The range of numbers in which the finished code must lie. Each pixel narrows it "
    "to the part that belongs to its colour. A pixel whose part is 1/2^n of it costs n bits.",
    "decision": "The pixel, as the coder sees it: 1 for ink and 0 for paper.",
    "state": "A row of the coder's table, which stands for how sure it is in this context.",
    "MPS": "The more probable symbol: the decision that the coder expects in this context.",
    "LSZ": "The size of the part that the state gives to the less probable symbol.",
    "Qe": "The size of the part that the state gives to the less probable symbol.",
    "A =": "The size of the interval. It is doubled whenever it falls below 0x8000, and each "
    "doubling is one more bit of code. Numbers that start with 0x are hexadecimal.",
    "C =": "The lower end of the interval, without the bytes that are already out.",
    "CT": "A countdown: the doublings that are left until the next byte goes out.",
}
"""Each key is searched for in an explanation. Some end in spaces or `=`, to match nothing else."""


def terms_in(text: str) -> dict[str, str]:
    """The terms that an explanation uses, each with its meaning.

    >>> list(terms_in("A = 0x8000, CT = 11"))
    ['A', 'CT']
    """
    return {term.strip(" ="): meaning for term, meaning in _MEANINGS.items() if term in text}
