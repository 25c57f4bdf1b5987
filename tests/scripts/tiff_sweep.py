"""Every kind of TIFF page, in every storage of `tiffcp`: `python -m tests.scripts.tiff_sweep`.

Each file must equal Netpbm's reading or be refused by name. Where Netpbm fails, or strays from the
samples that were written, those samples rule.
"""

import subprocess
import sys
from collections import Counter
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from reference.errors import InputError
from reference.formats.images import parse_page
from reference.formats.netpbm import read_netpbm
from reference.image import as_graymap
from tests.formats.tiff_files import KINDS, PALETTE, RGB
from tests.helpers.arrays import array

LAYOUTS = "-s", "-s -r 8 -B", "-t -w 16 -l 16 -8", "-s -r 16 -f lsb2msb -8 -B"


def compressions(kind):
    yield from ["none", "packbits", "lzw", "zip", "lzma", "zstd"]
    if kind.bits in (8, 16):
        yield from ["lzw:2", "zip:2", "lerc"]
    if kind.bits == 8 and kind.photometric != PALETTE:
        yield from ["jpeg", "jpeg:r"] if kind.photometric == RGB else ["jpeg"]
    if kind.bits == 1 and kind.colours == 1 and not kind.extras:
        yield from ["g3:1d", "g3:2d:fill", "g4", "jbig"]


def spoilt_by_tiffcp(kind, planar, compression, layout):
    """libtiff 4.5 scrambles deep planes in tiles, leaves JBIG tiles empty, and calls RGB planes
    subsampled YCbCr."""
    if layout.startswith("-t") and (compression == "jbig" or (planar and kind.bits == 16)):
        return True
    return planar and compression == "jpeg" and kind.photometric == RGB


CASES = [
    (kind, planar, f"-c {compression} {layout}")
    for kind in KINDS
    for planar, compression, layout in product((False, True), compressions(kind), LAYOUTS)
    if not spoilt_by_tiffcp(kind, planar, compression, layout)
]


def run(*command):
    """What a program prints, or None if it fails."""
    done = subprocess.run(command, capture_output=True)
    return None if done.returncode else done.stdout


def netpbm_readings(path):
    """By rows it keeps deep samples; as a whole it can do tiles and YCbCr. Alpha it leaves out."""
    for way in ["-byrow"], []:
        if pnm := run("tifftopnm", *way, path):
            yield array(as_graymap(read_netpbm(pnm)))


def verdict(kind, planar, options, folder):
    source, path, plain = (folder / name for name in ("source.tif", "file.tif", "plain.tif"))
    source.write_bytes(kind.file(planar=planar))
    if run("tiffcp", *options.split(), source, path) is None:
        return "not written"
    try:
        ours = array(as_graymap(parse_page(path.read_bytes()).image))
    except InputError as error:
        if "is not read; convert it with `tiffcp -c lzw IN OUT`" not in str(error):
            return f"WRONG: {error}"
        if run("tiffcp", "-c", "lzw", path, plain) is None:
            return "WRONG: the remedy fails"
        converted = array(as_graymap(parse_page(plain.read_bytes()).image))
        return "refused by name" if np.array_equal(converted, kind.levels()) else "WRONG: remedy"
    if "jpeg" in options:  # It loses something, so libtiff's own decoding is the truth.
        if any(np.array_equal(ours, theirs) for theirs in netpbm_readings(path)):
            return "equal to Netpbm"
        if run("tiffcp", "-c", "none", path, plain) is None:
            return "WRONG: only we read it"
        run("tiffset", "-s", "262", str(kind.photometric), plain)  # Any three channels became RGB.
        truth = array(as_graymap(parse_page(plain.read_bytes()).image))
        return "equal to libtiff's samples" if np.array_equal(ours, truth) else "WRONG: JPEG"
    if not np.array_equal(ours, kind.levels()):
        return "WRONG: pixels"
    if any(np.array_equal(ours, theirs) for theirs in netpbm_readings(path)):
        return "equal to Netpbm"
    return "equal to the samples written"


if __name__ == "__main__":
    counts = Counter()
    with TemporaryDirectory() as folder:
        for case in CASES:
            counts[result := verdict(*case, Path(folder))] += 1
            if result.startswith("WRONG"):
                print(result, *case)
    print(*(f"{count:5} {result}" for result, count in counts.most_common()), sep="\n")
    sys.exit(any(result.startswith("WRONG") for result in counts))
