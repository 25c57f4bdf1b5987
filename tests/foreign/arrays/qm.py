"""The QM coder and sequential JBIG files (clauses 8.3 to 8.5, 9 and 13).

The coder is serial. Arrays find the contexts and the runs of like decisions, and the loop takes
all the steps of a run that need no renormalisation at once.
"""

import struct

import numpy as np

from .contexts import event_image
from .inputs import as_grey, as_ink, from_ink, require, whole

# LSZ, NLPS, NMPS and SWITCH of the states 0 to 112, in reading order.
TABLE = """
    5A1D   1   1 1   2586  14   2 0   1114  16   3 0   080B  18   4 0   03D8  20   5 0
    01DA  23   6 0   00E5  25   7 0   006F  28   8 0   0036  30   9 0   001A  33  10 0
    000D  35  11 0   0006   9  12 0   0003  10  13 0   0001  12  13 0   5A7F  15  15 1
    3F25  36  16 0   2CF2  38  17 0   207C  39  18 0   17B9  40  19 0   1182  42  20 0
    0CEF  43  21 0   09A1  45  22 0   072F  46  23 0   055C  48  24 0   0406  49  25 0
    0303  51  26 0   0240  52  27 0   01B1  54  28 0   0144  56  29 0   00F5  57  30 0
    00B7  59  31 0   008A  60  32 0   0068  62  33 0   004E  63  34 0   003B  32  35 0
    002C  33   9 0   5AE1  37  37 1   484C  64  38 0   3A0D  65  39 0   2EF1  67  40 0
    261F  68  41 0   1F33  69  42 0   19A8  70  43 0   1518  72  44 0   1177  73  45 0
    0E74  74  46 0   0BFB  75  47 0   09F8  77  48 0   0861  78  49 0   0706  79  50 0
    05CD  48  51 0   04DE  50  52 0   040F  50  53 0   0363  51  54 0   02D4  52  55 0
    025C  53  56 0   01F8  54  57 0   01A4  55  58 0   0160  56  59 0   0125  57  60 0
    00F6  58  61 0   00CB  59  62 0   00AB  61  63 0   008F  61  32 0   5B12  65  65 1
    4D04  80  66 0   412C  81  67 0   37D8  82  68 0   2FE8  83  69 0   293C  84  70 0
    2379  86  71 0   1EDF  87  72 0   1AA9  87  73 0   174E  72  74 0   1424  72  75 0
    119C  74  76 0   0F6B  74  77 0   0D51  75  78 0   0BB6  77  79 0   0A40  77  48 0
    5832  80  81 1   4D1C  88  82 0   438E  89  83 0   3BDD  90  84 0   34EE  91  85 0
    2EAE  92  86 0   299A  93  87 0   2516  86  71 0   5570  88  89 1   4CA9  95  90 0
    44D9  96  91 0   3E22  97  92 0   3824  99  93 0   32B4  99  94 0   2E17  93  86 0
    56A8  95  96 1   4F46 101  97 0   47E5 102  98 0   41CF 103  99 0   3C3D 104 100 0
    375E  99  93 0   5231 105 102 0   4C0F 106 103 0   4639 107 104 0   415E 103  99 0
    5627 105 106 1   50E7 108 107 0   4B85 109 103 0   5597 110 109 0   504F 111 107 0
    5A10 110 111 1   5522 112 109 0   59EB 112 111 1
"""
STATES = [
    (int(size, 16), int(after_lps), int(after_mps), int(switch))
    for size, after_lps, after_mps, switch in np.reshape(TABLE.split(), (-1, 4))
]


def fresh_model():
    """The state and the MPS of each context."""
    return [(0, 0)] * 1024


def adapt(state, mps, bit):
    _, after_lps, after_mps, switch = STATES[state]
    return (after_mps, mps) if bit == mps else (after_lps, mps ^ switch)


def runs(values):
    """Pairs of a value and how often it repeats, in raster order."""
    values = values.ravel()
    starts = np.flatnonzero(np.r_[True, values[1:] != values[:-1]])
    return zip(values[starts].tolist(), np.diff(starts, append=values.size).tolist(), strict=True)


def send(sent, value):
    """Appends the low byte of the value, and carries the rest into the bytes before."""
    sent.append(value & 255)
    at = len(sent) - 1
    while value := value >> 8:
        at -= 1
        value += sent[at]
        sent[at] = value & 255


def code_events(events, model):
    """The code of the decisions 2 context + bit. `c` is C without the bytes already sent."""
    sent, c, a, held = bytearray(), 0, 0x10000, 16
    for event, left in runs(events):
        context, bit = divmod(event, 2)
        while left:
            state, mps = model[context]
            size = STATES[state][0]
            if bit == mps and (easy := min(left, (a - 0x8000) // size)):
                a, left = a - easy * size, left - easy
                continue
            a, left = a - size, left - 1
            if (bit == mps) == (a < size):
                c, a = c + a, size
            model[context] = adapt(state, mps, bit)
            shift = 16 - a.bit_length()
            c, a, held = c << shift, a << shift, held + shift
            while held >= 24:
                held -= 8
                send(sent, c >> held)
                c &= (1 << held) - 1
    last = (c + a - 1) & ~0xFFFF
    last = (last + 0x8000 * (last < c)) << (24 - held)
    for byte in last >> 16, last >> 8 & 255:
        send(sent, byte)
    return bytes(sent).rstrip(b"\0")


def require_qm(coder):
    if coder in ("counting", "mq"):
        raise NotImplementedError(f"the {coder} coder is not offered")
    require(coder == "qm", "the coder is unknown")


def code(contexts, bits, coder="qm"):
    require_qm(coder)
    contexts, bits = as_grey(contexts), as_ink(bits)
    require(contexts.shape == bits.shape, "the contexts and the bits differ in size")
    return code_events(contexts.astype(np.uint16) << 1 | bits, fresh_model())


def uncode(contexts, data, coder="qm"):
    """8.5. `d` is the code minus C, with `ahead` more bits below it."""
    require_qm(coder)
    contexts, source, model = as_grey(contexts), iter(bytes(data)), fresh_model()
    bits, repeats, d, a, ahead = [], [], 0, 0x10000, -16
    for context, left in runs(contexts):
        while left:
            while ahead < 0:
                d, ahead = d << 8 | next(source, 0), ahead + 8
            state, mps = model[context]
            size = STATES[state][0]
            if easy := min(left, (a - max(0x8000, (d >> ahead) + 1)) // size):
                bit, a = mps, a - easy * size
            else:
                a -= size
                upper = d >> ahead >= a
                bit = mps ^ (upper != (a < size))
                if upper:
                    d, a = d - (a << ahead), size
                model[context] = adapt(state, mps, bit)
                shift = 16 - a.bit_length()
                a, ahead = a << shift, ahead - shift
            bits.append(bit)
            repeats.append(easy or 1)
            left -= repeats[-1]
    return np.repeat(from_ink(bits), repeats).reshape(contexts.shape)


def encode(image, two_line=False, typical_prediction=False, stripe=None):
    ink = as_ink(image)
    height, width = ink.shape
    rows = height if stripe is None else whole(stripe, 1, 2**32 - 1)
    events = event_image(ink, "two-line" if two_line else "three-line")
    coded = np.ones(ink.shape, bool)
    if typical_prediction:  # 9.4: each row's extra decision stands in a column before its pixels
        typical = ~np.diff(ink, axis=0, prepend=False).any(axis=1)
        alike = ~np.diff(typical, prepend=False)
        events = np.column_stack([(0x195 if two_line else 0x0E5) << 1 | alike, events])
        coded = np.column_stack([coded[:, 0], coded & ~typical[:, None]])
    model = fresh_model()

    def code_stripe(top):
        part = slice(top, top + rows)
        return code_events(events[part][coded[part]], model).replace(b"\xff", b"\xff\0")

    stripes = map(code_stripe, range(0, height, rows))  # in order, since the states carry on
    options = 0x40 * two_line | 0x08 * typical_prediction
    header = struct.pack(">4B3I4B", 0, 0, 1, 0, width, height, rows, 0, 0, 0, options)
    return header + b"".join(stripe + b"\xff\x02" for stripe in stripes)
