"""Coverage-guided fuzzing of our own parsers: `python -m tests.scripts.fuzz PARSER SECONDS`.

PARSER is netpbm, jbig, progressive, jbig2, filter or manifest. Needs `pip install atheris`. Any
exception but InputError is a fault. So is a result that does not survive being written and read
again, and a twin that differs from its definition.
"""

import sys
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import atheris

with atheris.instrument_imports(include=["reference"]):
    from reference.coding import jbig, jbig2
    from reference.coding.jbig_stream import read_stream
    from reference.errors import InputError
    from reference.fast import mq_rows
    from reference.fast.engine import FAST
    from reference.formats.files import decode_text
    from reference.formats.filter_file import parse_filter, write_filter
    from reference.formats.netpbm import read_netpbm, write_pgm
    from reference.image import Bitmap, as_graymap
    from reference.tools.conformance.generators.progressive_files import progressive_file
    from reference.tools.conformance.suite import load_suite, parse_manifest, write_manifest

SUITE = load_suite()


def netpbm(data):
    image = as_graymap(read_netpbm(data))
    return lambda: as_graymap(read_netpbm(write_pgm(image))) == image


def jbig_file(data):
    """A few bytes can describe a huge page; those are parsed, but not decoded."""
    stream = read_stream(data)
    return lambda: stream.width * stream.height > 600 or FAST.decode(data) == jbig.decode(data)


def jbig2_file(data):
    index = jbig2.count_pages(data) - 1
    layout = jbig2.read_layout(data, index)
    parts = [layout, *(patch.region for patch in layout.patches)]
    if sum(part.width * part.height for part in parts) > 1500:
        return None
    return lambda: (
        jbig2.decode(data, index) == jbig2.decode(data, index, decode_row=mq_rows.decode_row)
    )


def filter_file(data):
    chosen = parse_filter(decode_text(data))
    return lambda: len(chosen.window) > 16 or parse_filter(write_filter(chosen)) == chosen


def manifest(data):
    suite = parse_manifest(decode_text(data))
    return lambda: write_manifest(parse_manifest(write_manifest(suite))) == write_manifest(suite)


def inputs(*globs):
    return [path.read_bytes() for glob in globs for path in SUITE.folder.glob(f"inputs/{glob}")]


def small_progressive_files():
    """Those of the suite are too large to be decoded here."""
    page = Bitmap(13, [0x1F80] * 7 + [0x0A51, 0x1003])
    markers = {"moves": {(1, 1): (3, 0), (2, 2): (-1, 2)}, "resets": {(2, 0)}}
    for order in 0, 4, 8, 12:
        yield progressive_file(page, 2, 1, order=order, **markers)[0]
    yield progressive_file(page, 1, 2, table=bytes(range(216)) * 8)[0]


PARSERS = {
    "netpbm": (netpbm, inputs("*.p?m")),
    "jbig": (jbig_file, inputs("*.jbg")),
    "progressive": (jbig_file, list(small_progressive_files())),
    "jbig2": (jbig2_file, inputs("*.jb2")),
    "filter": (filter_file, inputs("*.filter")),
    "manifest": (
        manifest,
        [write_manifest(SUITE.only([c.id])).encode() for c in SUITE.cases[::40]],
    ),
}


def fuzz(name, seconds):
    parse, seeds = PARSERS[name]

    def one_input(data):
        check = None
        with suppress(InputError):
            check = parse(data)
        assert check is None or check()

    with TemporaryDirectory() as corpus:
        for number, seed in enumerate(seeds):
            Path(corpus, str(number)).write_bytes(seed)
        limits = [f"-max_total_time={seconds}", "-max_len=2048", "-timeout=10", "-rss_limit_mb=500"]
        atheris.Setup([sys.argv[0], corpus, *limits], one_input)
        atheris.Fuzz()


if __name__ == "__main__":
    fuzz(*sys.argv[1:]) if len(sys.argv) == 3 else sys.exit(__doc__)
