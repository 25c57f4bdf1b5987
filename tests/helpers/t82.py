"""The test data of ITU-T T.82, clause 7."""

from io import BytesIO

from reference.image import Bitmap


def _bits(words):
    return [int(bit) for word in words.split() for bit in f"{int(word, 16):016b}"]


PIXELS = _bits("05e0 0000 8b00 01c4 1700 0034 7fff 1a3f 951b 05d8 1d17 e770 0000 0000 0656 0e6a")
CONTEXTS = _bits("0fe0 0000 0f00 00f0 ff00" + " 0000" * 11)
CODE = bytes.fromhex("69 89 99 5c 32 ea fa a0 d5 ff 52 7f ff ff ff c0 00 00 00 3f ff 2d 20 82 91")


def artificial_image():
    """Clause 7.2.1: blank rows, then random ones, then rows that repeat every eight pixels."""
    register, period = 1, bytearray()
    while not period or register != 1:
        register = (register << 1 | (register & 0x8805).bit_count() & 1) & 0xFFFF
        period.append(register & 3 == 0)
    random = BytesIO(period * (1960 * 1951 // len(period)))
    rows = [bytes(1960)] * 192 + [random.read(1960) for _ in range(192, 1023)]
    rows += [b"".join(random.read(8) * 4 for _ in range(62))[:1960] for _ in range(1023, 1951)]
    return Bitmap.from_pixels(rows)
