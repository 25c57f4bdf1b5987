"""Questions about the user's own page: every operation that applies, with its usual options."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from reference.boolean.filtering import BooleanFilter
from reference.boolean.stack import median
from reference.image import Graymap, Image, as_bitmap, as_graymap, is_bilevel
from reference.tools.conformance.live.random_inputs import Dice, tiled
from reference.tools.conformance.live.recording import Content, File, Question
from reference.tools.conformance.suite import chosen
from reference.tools.operations.coding import Code, Encode, EncodeJbig2
from reference.tools.operations.grey import Binarize
from reference.tools.operations.job import Job
from reference.tools.operations.training import Train
from reference.window import Window


class _Run(NamedTuple):
    id: str
    inputs: str
    options: str
    clause: str
    feature: str | None = None

    @property
    def operation(self) -> str:
        return self.id.partition("/")[0]


_GREY_RUNS = [
    _Run("apply/scan-grey", "median scan", "", "2.3"),
    _Run("costs/scan-grey", "shifted scan", "", "3.2"),
    _Run("train/scan-grey", "shifted scan", "", "3.3"),
    _Run("train/scan-grey-stack", "shifted scan", "--stack", "3.5"),
    _Run("train/scan-grey-blend", "shifted scan", "--blend", "18.3", "blend"),
    _Run("coplanar/scan", "scan", "", "5.4"),
    _Run("coplanar/scan-5x5", "scan", "--window 5x5", "5.4"),
    _Run("coplanar/scan-passes", "scan", "--passes 3", "5.5"),
    _Run("binarize/scan-fixed", "scan", "--method fixed", "6.1"),
    _Run("binarize/scan-otsu", "scan", "--method otsu", "6.3"),
    _Run("binarize/scan-entropy", "scan", "--method entropy", "6.4"),
    _Run("binarize/scan-niblack", "scan", "--method niblack", "6.6"),
    _Run("binarize/scan-sauvola", "scan", "--method sauvola", "6.7"),
    _Run("binarize/scan-wide", "scan", "--method sauvola --window 301x301", "6.7"),
    _Run("convert/scan-grey", "scan", "", "10.4"),
]
_BILEVEL_RUNS = [
    _Run("apply/scan", "trained noisy", "", "2.2"),
    _Run("apply/scan-decomposed", "trained noisy", "--decomposed", "4.4"),
    _Run("apply/scan-5x5", "trained-5x5 noisy", "", "2.2"),
    _Run("apply/scan-blend", "blended noisy", "", "18.5", "blend"),
    _Run("costs/scan", "noisy page", "", "3.2"),
    _Run("costs/scan-two-pairs", "noisy page above noisy", "", "3.1"),
    _Run("costs/scan-5x5", "noisy page", "--window 5x5", "3.2"),
    _Run("train/scan", "noisy page", "", "3.3"),
    _Run("train/scan-5x5", "noisy page", "--window 5x5 --unseen keep", "3.4"),
    _Run("train/scan-stack", "noisy page", "--stack", "3.5"),
    _Run("train/scan-reduced", "noisy page", "--reduced", "3.6"),
    _Run("train/scan-blend", "noisy page", "--window 5x5 --blend", "18.3", "blend"),
    _Run("decompose/scan", "trained", "", "4.2"),
    _Run("counts/scan", "page", "", "7.2"),
    _Run("counts/scan-three-line", "page", "--template three-line", "7.2"),
    _Run("counts/scan-two-line", "page", "--template two-line", "7.2"),
    _Run("context/scan", "page", "", "7.3"),
    _Run("glf/scan", "page", "", "7.6"),
    _Run("glf/scan-passes", "page", "--threshold 0.5 --passes 2", "7.7"),
    _Run("guarded-glf/scan", "page", "", "16.1", "guarded-glf"),
    _Run("denoise/scan", "noisy", "", "19.2", "denoise"),
    _Run("denoise/scan-given", "page", "--added 0.1 --erased 0.05", "19.4", "denoise"),
    _Run("code/scan-qm", "above page", "", "8.3"),
    _Run("code/scan-counting", "above page", "--coder counting", "8.2"),
    _Run("code/scan-mq", "above page", "--coder mq", "8.6", "mq"),
    _Run("uncode/scan-qm", "above qm.bin", "", "8.5"),
    _Run("uncode/scan-counting", "above counting.bin", "--coder counting", "8.5"),
    _Run("uncode/scan-mq", "above mq.bin", "--coder mq", "8.9", "mq"),
    _Run("encode/scan", "page", "", "9.2"),
    _Run("encode/scan-two-line", "page", "--two-line", "9.2"),
    _Run("encode/scan-stripes", "page", "--typical-prediction --stripe 128", "9.4"),
    _Run("decode/scan", "page.jbg", "", "9.2"),
    _Run("decode/scan-two-line", "two-line.jbg", "", "9.2"),
    _Run("decode/scan-stripes", "stripes.jbg", "", "9.4"),
    _Run("encode-jbig2/scan", "page", "", "15.11", "jbig2"),
    _Run("encode-jbig2/scan-typical", "page", "--typical-prediction", "15.3", "jbig2"),
    *(
        _Run(f"encode-jbig2/scan-{number}", "page", f"--template {number}", "15.1", "jbig2")
        for number in (1, 2, 3)
    ),
    _Run("decode-jbig2/scan", "page.jb2", "", "15.2", "jbig2"),
    _Run("decode-jbig2/scan-typical", "typical.jb2", "", "15.3", "jbig2"),
    _Run("convert/scan", "page", "", "10.4"),
]

SCAN_IDS = [run.id for run in _GREY_RUNS + _BILEVEL_RUNS]


def scan_ids(image: Image, globs: Sequence[str], named: Sequence[str] = ()) -> list[str]:
    """The runs that apply to this image, and match a glob if there is any.

    If operations are `named`, only their runs are kept. One that has no run for a bilevel image
    then gets it as a grey one.
    """
    bilevel = {run.operation for run in _BILEVEL_RUNS}
    grey = [r for r in _GREY_RUNS if not is_bilevel(image) or r.operation in {*named} - bilevel]
    runs = grey + _BILEVEL_RUNS
    names = ", ".join(dict.fromkeys(run.operation for run in runs))
    remedy = f"the runs on this page are named OPERATION/scan*, for {names}"
    wanted = chosen([run.id for run in runs], globs, remedy)
    return [run.id for run in runs if run.id in wanted and (not named or run.operation in named)]


def scan_questions(image: Image, ids: Sequence[str]) -> Iterator[Question]:
    """The runs with these ids, each with its input files made from the image."""
    content = _contents(image)
    for run in _GREY_RUNS + _BILEVEL_RUNS:
        if run.id in ids:
            files = [File(name, content(name)) for name in run.inputs.split()]
            purpose, options = "whatever your page finds", run.options.split()
            yield Question(run.id, files, options, run.clause, purpose, False, run.feature, True)


def _contents(image: Image) -> Callable[[str], Content]:
    """A function that gives each input by its name. "page" is the scan, binarized if it is grey."""
    job, scan = Job(), as_graymap(image)
    page = cache(lambda: as_bitmap(image) if is_bilevel(image) else Binarize().run(job, scan))
    specks = Dice("specks").speckles(509, 251, 0.02)
    noisy = cache(lambda: page() ^ tiled(specks, image.width, image.height))
    above = cache(lambda: _moved_down(as_graymap(page())))
    makers: dict[str, Callable[[], Content]] = {
        "scan": lambda: scan,
        "shifted": lambda: _moved_down(scan),
        "median": lambda: BooleanFilter(Window.rectangle(3, 3), median(9), grey=True),
        "page": page,
        "noisy": noisy,
        "above": above,
        "trained": lambda: Train().run(job, noisy(), page()),
        "trained-5x5": lambda: Train(window="5x5", unseen="keep").run(job, noisy(), page()),
        "blended": lambda: Train(window="5x5", blend=True).run(job, noisy(), page()),
        "qm.bin": lambda: Code(coder="qm").run(job, above(), page()),
        "counting.bin": lambda: Code(coder="counting").run(job, above(), page()),
        "mq.bin": lambda: Code(coder="mq").run(job, above(), page()),
        "page.jbg": lambda: Encode().run(job, page()),
        "two-line.jbg": lambda: Encode(two_line=True).run(job, page()),
        "stripes.jbg": lambda: Encode(typical_prediction=True, stripe=128).run(job, page()),
        "page.jb2": lambda: EncodeJbig2().run(job, page()),
        "typical.jb2": lambda: EncodeJbig2(typical_prediction=True).run(job, page()),
    }
    return cache(lambda name: makers[name]())


def _moved_down(image: Graymap) -> Graymap:
    return Graymap([image.rows[0], *image.rows[:-1]])
