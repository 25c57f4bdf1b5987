"""A random trial of each operation, for the fuzzer."""

from collections.abc import Callable
from typing import NamedTuple

from reference.image import Bitmap, Graymap, Image, as_bitmap, as_graymap
from reference.tools.conformance.live import random_files
from reference.tools.conformance.live.random_inputs import Dice, Picture, paste, tiled
from reference.tools.conformance.live.recording import File
from reference.tools.operations.coding import Code, Encode, EncodeJbig2
from reference.tools.operations.job import Job

Size = tuple[int, int]

_WIDTHS = [*range(1, 41), 63, 64, 65, 127, 128, 129]
_SHAPES = "3x3", "3x3", "3x1", "1x5", ".x./xxx/.x.", "x...x/.xx../...x."
_SHAPES_TO_BLEND = *_SHAPES, "..x../.xxx./xxxxx/.xxx./..x..", "..........xxxxxxxxxxx"


def plain_files(images: list[Image]) -> list[File]:
    """A Netpbm file for each image."""
    return [File(f"image-{number}", image) for number, image in enumerate(images, start=1)]


class Trial(NamedTuple):
    """One random call: its images, its options, and a function that makes files of the images.

    After a failure the fuzzer shrinks the images, if they have one size, and makes the files again.
    """

    clause: str
    images: list[Image]
    options: str = ""
    files: Callable[[list[Image]], list[File]] = plain_files
    feature: str | None = None


class Draw(Dice):
    """Draws the images of one trial. Most are tiny; one in eight is a strip or a sparse page.

    With `largest`, each is a page of that size, or of at least half its sides.
    """

    def __init__(self, seed: str, largest: Size | None = None, only_tiny: bool = False) -> None:
        super().__init__(seed)
        self.largest, self.only_tiny = largest, only_tiny
        self.size: Size | None = None
        self.sparse = self.chance(0.4)
        if largest:
            smaller = [self.between((side + 1) // 2, side) for side in largest]
            self.size = self.pick([largest, (smaller[0], smaller[1])])
        elif self.chance(1 / 8) and not only_tiny:
            long, short = self.between(1000, 9000), self.between(1, 9)
            page = self.between(300, 1100), self.between(300, 1100)
            self.size = page if self.sparse else self.pick([(long, short), (short, long)])

    def bitmap(self) -> Bitmap:
        """A random bilevel image."""
        if self.size:
            return self._page(self.glyphs, Bitmap(1, [0]), *self.size)
        width, height = self.pick(_WIDTHS), self.between(1, 24)
        if self.chance(0.7):
            return self.document(width, height, self.pick([0.005, 0.02, 0.06]))
        return self.speckles(width, height, self.pick([0.02, 0.5, 0.98]))

    def graymap(self) -> Graymap:
        """A random grey image."""
        if self.size:
            return self._page(self.scan, self.greys(1, 1, range(150, 256)), *self.size)
        size = self.between(1, 12), self.between(1, 9)
        if self.chance(0.5):
            return self.scan(*size)
        return self.greys(*size, self.pick([range(256), [0, 1, 254, 255], [99, 100, 101]]))

    def _page(
        self, patch: Callable[[int, int], Picture], paper: Picture, width: int, height: int
    ) -> Picture:
        """Patches on blank paper; or else one tile all over, and another over a part."""

        def tile() -> Picture:
            return patch(self.between(9, 50), self.between(9, 50))

        page = tiled(paper if self.sparse else tile(), width, height)
        for _ in range(self.between(1, 6) if self.sparse else 1):
            left, top = self._place(width), self._place(height)
            paste(page, tile() if self.sparse else tiled(tile(), width, height), left, top)
        return page

    def _place(self, side: int) -> int:
        """Half of the places are at or just before a round number, where seams tend to be."""
        anywhere, step = self.between(0, side - 1), 2 ** self.between(5, 10)
        return self.pick([anywhere, max(0, anywhere // step * step - self.between(0, 9))])

    def flags(self, *flags: str) -> list[str]:
        """A random choice among these options."""
        return [flag for flag in flags if self.chance(0.4)]


def _pairs(draw: Draw) -> list[Image]:
    """One training pair, or now and then two of the same size."""
    if draw.chance(0.5):
        image = draw.graymap()
        pair: list[Image] = [
            image,
            draw.graymap() if draw.size else draw.scan(image.width, image.height),
        ]
    else:
        page = draw.bitmap()
        pair = [page, page ^ tiled(draw.speckles(131, 29, 0.2), page.width, page.height)]
    return pair + pair[::-1] * draw.chance(0.3)


def _train(draw: Draw) -> Trial:
    design = draw.pick(["", "", "--unseen keep", "--stack", "--reduced", "--blend", "--blend"])
    if design == "--blend":
        options = f"--window {draw.pick(_SHAPES_TO_BLEND)} --blend"
        return Trial("18.3", _pairs(draw), options, feature="blend")
    return Trial("3", _pairs(draw), f"--window {draw.pick(_SHAPES)} {design}")


def _apply(draw: Draw) -> Trial:
    grey, feature = draw.chance(0.5), draw.pick([None, None, "blend"])
    make, shapes = (draw.blended_filter, _SHAPES_TO_BLEND) if feature else (draw.filter, _SHAPES)
    chosen = File("f", make(draw.pick(shapes), grey))
    image = draw.graymap() if grey else draw.bitmap()
    clause = "18.5" if feature else "2"
    return Trial(clause, [image], "", lambda images: [chosen, *plain_files(images)], feature)


def _decompose(draw: Draw) -> Trial:
    if draw.chance(0.2):
        blended = draw.blended_filter(draw.pick(_SHAPES))
        return Trial("18.5", [], files=lambda _: [File("f", blended)], feature="blend")
    chosen = draw.filter(draw.pick(_SHAPES[2:]), on=draw.pick([0.1, 0.5, 0.9]))
    return Trial("4", [], files=lambda _: [File("f", chosen)])


def _coplanar(draw: Draw) -> Trial:
    window = draw.pick(["3x3", "3x3", "5x5", "7x7", "5x1", "3x5"])
    repeats = f"--iterations {draw.between(1, 6)} --passes {draw.pick([1, 1, 2])}"
    return Trial("5", [draw.graymap()], f"--window {window} {repeats}")


def _binarize(draw: Draw) -> Trial:
    local = f"--window {draw.pick(['3x3', '7x3', '1x9', '75x75'])} --k {draw.between(-5, 5) / 10}"
    fixed = f"fixed --threshold {draw.between(0, 255)}"
    method = draw.pick([fixed, "otsu", "entropy", f"niblack {local}", f"sauvola {local}"])
    return Trial("6", [draw.graymap()], f"--method {method}")


def _counts(draw: Draw) -> Trial:
    template = draw.pick(["filtering", "three-line", "two-line"])
    return Trial("7.2", [draw.bitmap()], f"--template {template}")


def _glf(draw: Draw) -> Trial:
    options = f"--threshold {draw.pick([0.1, 0.3, 0.5, 2])} --passes {draw.pick([1, 1, 2])}"
    return Trial("7.6", [draw.bitmap()], options)


def _denoise(draw: Draw) -> Trial:
    chances = draw.flags(*(f"--{name} {draw.between(0, 50) / 100}" for name in ("added", "erased")))
    page = draw.bitmap()
    noise = tiled(draw.speckles(131, 29, draw.pick([0, 0.02, 0.1])), page.width, page.height)
    return Trial("19", [page ^ noise], " ".join(chances), feature="denoise")


def _code(draw: Draw) -> Trial:
    bits, coder = draw.bitmap(), draw.pick(["qm", "counting", "mq"])
    contexts = tiled(draw.greys(131, 29, range(draw.pick([1, 3, 256]))), bits.width, bits.height)
    return Trial("8", [contexts, bits], f"--coder {coder}", feature="mq" if coder == "mq" else None)


def _uncode(draw: Draw) -> Trial:
    """The MQ decoder is defined on what an encoder writes (8.9), and the others on any bytes."""
    trial, noise = _code(draw), draw.data(draw.between(1, 60_000 if draw.size else 60))

    def files(images: list[Image]) -> list[File]:
        contexts, bits = as_graymap(images[0]), as_bitmap(images[1])
        code = Code(coder="mq").run(Job(), contexts, bits) if trial.feature else noise
        return [*plain_files([contexts]), File("code.bin", code)]

    return trial._replace(clause="8.9" if trial.feature else "8.5", files=files)


def _encode(draw: Draw) -> Trial:
    flags = draw.flags("--two-line", "--typical-prediction", f"--stripe {draw.between(1, 9)}")
    return Trial("9", [draw.bitmap()], " ".join(flags))


def _decode(draw: Draw) -> Trial:
    feature, seed = draw.pick([None, None, "padding", "progressive"]), draw.data(4).hex()
    encode = Encode(
        two_line=draw.chance(0.4), typical_prediction=draw.chance(0.4), stripe=draw.between(1, 30)
    )
    padding = bytes(draw.between(1, 9) if feature == "padding" else 0)

    def files(images: list[Image]) -> list[File]:
        page = as_bitmap(images[0])
        if feature != "progressive":
            return [File("page.jbg", encode.run(Job(), page) + padding)]
        size, length = (page.width, page.height), page.width * page.height // 20
        return [File("page.jbg", random_files.progressive_jbig(Dice(seed), *size, length))]

    return Trial("14" if feature == "progressive" else "9", [draw.bitmap()], "", files, feature)


def _encode_jbig2(draw: Draw) -> Trial:
    flags = draw.flags("--typical-prediction", f"--template {draw.between(0, 3)}")
    return Trial("15.11", [draw.bitmap()], " ".join(flags), feature="jbig2")


def _decode_jbig2(draw: Draw) -> Trial:
    encode = EncodeJbig2(template=draw.between(0, 3), typical_prediction=draw.chance(0.4))

    def files(images: list[Image]) -> list[File]:
        return [File("page.jb2", encode.run(Job(), as_bitmap(images[0])))]

    return Trial("15", [draw.bitmap()], "", files, "jbig2")


def _convert(draw: Draw) -> Trial:
    kind, seed = draw.pick([1, 2, 3, 5, 6, 7]), draw.data(4).hex()
    maxval = 1 if kind == 1 else draw.pick([255, 255, 65535, draw.between(1, 1000)])
    channels = draw.between(1, 4) if kind == 7 else 3 if kind in (3, 6) else 1

    def files(images: list[Image]) -> list[File]:
        data = random_files.netpbm(Dice(seed), as_graymap(images[0]), kind, maxval, channels)
        return [File("image.pnm", data)]

    return Trial("10.4", [draw.graymap()], files=files)


TRIALS: dict[str, Callable[[Draw], Trial]] = {
    "apply": _apply,
    "train": _train,
    "costs": lambda draw: Trial("3.2", _pairs(draw), f"--window {draw.pick(_SHAPES)}"),
    "decompose": _decompose,
    "coplanar": _coplanar,
    "binarize": _binarize,
    "counts": _counts,
    "context": lambda draw: Trial(
        "7.3", [draw.bitmap()], f"--threshold {draw.between(0, 10) / 20}"
    ),
    "glf": _glf,
    "guarded-glf": lambda draw: _glf(draw)._replace(clause="16.1", feature="guarded-glf"),
    "code": _code,
    "uncode": _uncode,
    "encode": _encode,
    "decode": _decode,
    "encode-jbig2": _encode_jbig2,
    "decode-jbig2": _decode_jbig2,
    "convert": _convert,
    "denoise": _denoise,
}
