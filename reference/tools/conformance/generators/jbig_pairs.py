"""Generators for `decode`: JBIG files in which every two features meet, in each order.

The options of the header meet across the files. Within a file, each stripe has one of the events
below, and each event follows each other one.
"""

from collections.abc import Sequence

from reference.image import Bitmap, Image, as_bitmap
from reference.tools.conformance.generators import jbig_files as files
from reference.tools.conformance.generators import progressive_files as layered
from reference.tools.conformance.generators.family import Family, every_succession
from reference.tools.conformance.generators.pages import GROUNDS, on, swept
from reference.tools.conformance.live.random_inputs import Dice
from reference.tools.conformance.live.recording import File
from reference.tools.conformance.live.trials import Trial

EVENTS = "nothing", "left", "up", "far up", "home", "twice", "comment", "same rows", "reset"
_TABLE_BYTES = 1728


def _move(dice: Dice, event: str, width: int, y: int) -> files.Move:
    """A place for the adaptive pixel that mostly lies within the image."""
    sideways = min(127, width - 2)
    if event == "left":
        return dice.pick([dice.between(1, 9), dice.between(1, sideways), sideways]), 0
    if event == "beyond":  # Left of every other pixel of the template.
        return dice.between(5, sideways), 0
    if event == "far up":
        return dice.between(-3, 3), dice.pick([min(255, y + 1), dice.between(1, min(255, y + 1))])
    across = dice.pick([dice.between(-3, 3), dice.between(-sideways, sideways)])
    return (0, 0) if event == "home" else (across, dice.between(1, 4))


def _page(dice: Dice, width: int, rows: int, events: list[str], layers: int) -> Bitmap:
    """Sparse ink, so that a few contexts are learnt soon after a reset, and a wrong bit shows.

    A progressive file's page also has flat areas, where typical prediction acts.
    """
    height = rows * len(events) - dice.between(0, rows - 1)
    page = dice.speckles(width, height, 0.12)
    if layers:
        shapes, speckled = dice.speckles(width // 13 + 1, height, 0.4), dice.speckles(1, height)
        page = Bitmap.from_pixels(
            [
                shapes.pixel(x // 13, y // 11) ^ page.pixel(x, y) & speckled.rows[y // 5]
                for x in range(width)
            ]
            for y in range(height)
        )
    for y in range(1, height):
        if events[y // rows] == "same rows":
            page.rows[y] = page.rows[y - 1]
    return page


def _decode(
    dice: Dice,
    *,
    layers: int,
    rows: int,
    width: int,
    ground: int,
    resets: bool,
    newlen: str | None,
    order: int,
    table: str | None,
    padded: bool = False,
    names: Sequence[str] = EVENTS,
    **flags: int,
) -> Trial:
    """`flags` are bits of the options byte. `table` is that of deterministic prediction."""
    names = [name for name in names if resets or name != "reset"]
    events = [names[number] for number in every_succession(len(names))]
    events = events[: len(events) if layers < 2 else 24]
    page, seed = on(ground, _page(dice, width, rows << layers, events, layers)), dice.data(4).hex()
    options = sum(flags.values()) | layered.DPON * bool(table) | files.VLENGTH * bool(newlen)
    options |= layered.DPPRIV * (table == "own")

    def written(images: list[Image]) -> list[File]:
        dice, page = Dice(seed), as_bitmap(images[0])
        own = bytes(dice.pick([0xAA, 0xFF, 0xBE, 0xA8, 0x7A]) for _ in range(_TABLE_BYTES))
        own = own if table == "own" else b""
        stripes = layered.in_order(_stripes(dice, page, layers, rows, events, options, own), order)
        height = page.height + dice.between(1, 3 * rows << layers) * bool(newlen)
        if newlen:
            at = {"first": 0, "within": len(stripes) // 2}.get(newlen, len(stripes))
            stripes.insert(
                at, files.newlen(page.height) + files.SDNORM * (newlen == "and a stripe")
            )
            stripes.insert(0, files.newlen(dice.between(page.height, height)))
        fields = {"layers": layers, "mx": 127, "order": order, "options": options}
        fields["my"] = 255 * ("up" in names)
        start = files.header(page.width, height, rows, **fields) + own
        return [File("page.jbg", start + b"".join(stripes) + bytes(3 * padded))]

    feature = "progressive" if layers else "padding" if padded else None
    return Trial("14.7" if layers else "9.6", [page], "", written, feature)


def _stripes(
    dice: Dice, page: Bitmap, layers: int, rows: int, events: list[str], options: int, table: bytes
) -> list[list[bytes]]:
    """The stripes of each layer, with their marker segments. Each layer starts at another event."""
    moves, resets, before = {}, set(), {}
    for layer in range(layers + 1):
        turn = 7 * (layers - layer)
        for number, event in enumerate(events[turn:] + events[:turn]):
            row = dice.between(0, (rows << layer) - 1)
            y, width = number * (rows << layer) + row, max(3, page.width >> layers - layer)
            if event == "reset":
                resets.add((layer, number))
            elif event == "comment":
                before[layer, number] = files.comment(dice.pick([b"", b"\xff\3\xff\6", b"\0"]))
            elif event not in ("nothing", "same rows"):
                moves[layer, y] = _move(dice, event, width, y)
            if event == "twice" and y << layers - layer < page.height:  # The second move wins.
                before[layer, number] = files.atmove(row, *_move(dice, "up", width, y))
    coded, _ = layered.progressive_stripes(page, layers, rows, options, table, moves, resets)
    return [
        [before.get((layer, number), b"") + stripe for number, stripe in enumerate(stripes)]
        for layer, stripes in enumerate(coded)
    ]


def _swept_layers(dice: Dice, ground: int, layers: int) -> Trial:
    """A block at every place of a word, amid the flat parents that typical prediction skips."""

    def written(images: list[Image]) -> list[File]:
        data, _ = layered.progressive_file(as_bitmap(images[0]), layers, 8)
        return [File("page.jbg", data)]

    page = on(ground, swept(Bitmap(2, [3, 3]), 133, 4))
    return Trial("14.4", [page], "", written, "progressive")


def _false_markers(dice: Dice, layers: int, within: str) -> Trial:
    """The bytes of every marker stand where they are only data: in a comment, or in the table."""
    false = b"".join(bytes([0xFF, code, 0, 0, 0, 2]) for code in (5, 6, 7, 4, 3, 2, 0))
    table = (false * _TABLE_BYTES)[:_TABLE_BYTES] if within == "table" else b""
    options = files.VLENGTH | (layered.DPON | layered.DPPRIV) * bool(table)
    page = dice.document(45, 21)
    first, *others = layered.in_order(
        layered.progressive_stripes(page, layers, 4, options, table)[0], 0
    )
    start = files.header(page.width, page.height, 4, layers=layers, options=options) + table
    data = start + first + files.comment(false) * (not table) + b"".join(others)
    feature = "progressive" if layers else None
    return Trial("9.8", [], "", lambda _: [File("page.jbg", data)], feature)


_BOTH = {
    "ground": GROUNDS,
    "resets": [False, True],
    "two_line": [0, files.LRLTWO],
    "typical": [0, files.TPBON],
    "table": [None, "default", "own"],
    "order": [0, 4, 8, 12],
}
_NEWLENS = [None, "first", "within", "last"]
_CATCHES = "a feature of the file that works alone, but not after or beside another"

FAMILIES = [
    Family(
        "decode/pairs",
        _decode,
        {**_BOTH, "layers": [0], "rows": [1, 2, 3], "width": [64, 77, 131], "order": [0, 3]}
        | {"newlen": [*_NEWLENS, "and a stripe"], "padded": [False, False, True]},
        None,
        _CATCHES,
    ),
    Family(
        "decode/layers",
        _decode,
        {**_BOTH, "layers": [1, 2, 3], "rows": [1, 2], "width": [45, 50, 71], "newlen": _NEWLENS}
        | {"typical_in_layers": [0, layered.TPDON]},
        None,
        _CATCHES,
    ),
    Family(  # For the many decoders that keep the adaptive pixel in its row, outside the template.
        "decode/row-pairs",
        _decode,
        {**_BOTH, "layers": [0, 1], "rows": [2], "width": [50, 64], "order": [0], "resets": [True]}
        | {
            "newlen": [None],
            "names": [["nothing", "beyond", "home", "comment", "same rows", "reset"]],
        },
        4,
        _CATCHES,
    ),
    Family(
        "decode/false-markers",
        _false_markers,
        {"layers": [0, 1], "within": ["comment", "table"]},
        None,
        "markers that are sought by their bytes, and not by following the file",
    ),
    Family(
        "decode/layer-sweep",
        _swept_layers,
        {"ground": GROUNDS, "layers": [1]},
        None,
        "flat parents that are skipped without a look beside them",
    ),
]
