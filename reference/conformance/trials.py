"""A random trial of each operation, for the fuzzer."""

from collections.abc import Callable
from typing import NamedTuple

from reference.coding import jbig
from reference.conformance.random_inputs import Dice
from reference.conformance.recording import File
from reference.image import Image, as_bitmap

_WIDTHS = [*range(1, 41), 63, 64, 65, 127, 128, 129]
_SHAPES = "3x3", "3x3", "3x1", "1x5", ".x./xxx/.x.", "x...x/.xx../...x."


def _plain_files(images: list[Image]) -> list[File]:
    return [File(f"image-{number}", image) for number, image in enumerate(images, start=1)]


class Trial(NamedTuple):
    """Images of one size, which shrinking may change, and how the input files follow from them."""

    clause: str
    images: list[Image]
    options: str = ""
    files: Callable[[list[Image]], list[File]] = _plain_files


def _bitmap(dice: Dice) -> Image:
    width, height = dice.pick(_WIDTHS), dice.between(1, 24)
    if dice.chance(0.7):
        return dice.document(width, height, dice.pick([0.005, 0.02, 0.06]))
    return dice.speckles(width, height, dice.pick([0.02, 0.5, 0.98]))


def _graymap(dice: Dice) -> Image:
    size = dice.between(1, 12), dice.between(1, 9)
    if dice.chance(0.5):
        return dice.scan(*size)
    return dice.greys(*size, dice.pick([range(256), [0, 1, 254, 255], [99, 100, 101]]))


def _pair(dice: Dice) -> list[Image]:
    if dice.chance(0.5):
        image = _graymap(dice)
        return [image, dice.scan(image.width, image.height)]
    page = _bitmap(dice)
    return [page, as_bitmap(page) ^ dice.speckles(page.width, page.height, 0.2)]


def _train(dice: Dice) -> Trial:
    design = dice.pick(["", "", "--unseen keep", "--stack", "--reduced"])
    return Trial("3", _pair(dice), f"--window {dice.pick(_SHAPES)} {design}")


def _apply(dice: Dice) -> Trial:
    chosen = dice.filter(dice.pick(_SHAPES), grey=dice.chance(0.5))
    image = _graymap(dice) if chosen.grey else _bitmap(dice)
    return Trial("2", [image], files=lambda images: [File("f", chosen), *_plain_files(images)])


def _decompose(dice: Dice) -> Trial:
    chosen = dice.filter(dice.pick(_SHAPES[2:]), on=dice.pick([0.1, 0.5, 0.9]))
    return Trial("4", [], files=lambda _: [File("f", chosen)])


def _coplanar(dice: Dice) -> Trial:
    window = dice.pick(["3x3", "3x3", "5x5", "7x7", "5x1", "3x5"])
    repeats = f"--iterations {dice.between(1, 6)} --passes {dice.pick([1, 1, 2])}"
    return Trial("5", [_graymap(dice)], f"--window {window} {repeats}")


def _binarize(dice: Dice) -> Trial:
    local = f"--window {dice.pick(['3x3', '7x3', '1x9', '75x75'])} --k {dice.between(-5, 5) / 10}"
    fixed = f"fixed --threshold {dice.between(0, 255)}"
    method = dice.pick([fixed, "otsu", "entropy", f"niblack {local}", f"sauvola {local}"])
    return Trial("6", [_graymap(dice)], f"--method {method}")


def _code(dice: Dice) -> Trial:
    bits = _bitmap(dice)
    contexts = dice.greys(bits.width, bits.height, range(dice.pick([1, 3, 256])))
    return Trial("8", [contexts, bits], f"--coder {dice.pick(['qm', 'counting'])}")


def _uncode(dice: Dice) -> Trial:
    trial, code = _code(dice), File("code.bin", dice.greys(dice.between(1, 60), 1).rows[0])
    return Trial(
        "8.5", trial.images[:1], trial.options, lambda images: [*_plain_files(images), code]
    )


def _encode(dice: Dice) -> Trial:
    flags = "--two-line", "--typical-prediction", f"--stripe {dice.between(1, 9)}"
    return Trial("9", [_bitmap(dice)], " ".join(flag for flag in flags if dice.chance(0.4)))


def _decode(dice: Dice) -> Trial:
    how = dice.chance(0.4), dice.chance(0.4), dice.between(1, 30)

    def files(images: list[Image]) -> list[File]:
        return [File("page.jbg", jbig.encode(as_bitmap(images[0]), *how))]

    return Trial("9", [_bitmap(dice)], files=files)


TRIALS: dict[str, Callable[[Dice], Trial]] = {
    "apply": _apply,
    "train": _train,
    "costs": lambda dice: Trial("3.2", _pair(dice), f"--window {dice.pick(_SHAPES)}"),
    "decompose": _decompose,
    "coplanar": _coplanar,
    "binarize": _binarize,
    "counts": lambda dice: Trial(
        "7.2", [_bitmap(dice)], f"--template {dice.pick(['filtering', 'three-line', 'two-line'])}"
    ),
    "context": lambda dice: Trial(
        "7.3", [_bitmap(dice)], f"--threshold {dice.between(0, 10) / 20}"
    ),
    "glf": lambda dice: Trial(
        "7.6",
        [_bitmap(dice)],
        f"--threshold {dice.pick([0.1, 0.3, 0.5, 2])} --passes {dice.pick([1, 1, 2])}",
    ),
    "code": _code,
    "uncode": _uncode,
    "encode": _encode,
    "decode": _decode,
}
