"""Making noise, and removing it."""

from dataclasses import dataclass
from itertools import count
from typing import Literal

from reference import noise
from reference.context import denoise, statistics
from reference.context.chances import chances, exact_chance
from reference.errors import require
from reference.image import Bitmap, Image, as_bitmap, as_graymap
from reference.tools.explain.denoise import explain_denoise
from reference.tools.operations.images import A_PAGE, AN_IMAGE
from reference.tools.operations.job import Job
from reference.tools.operations.kinds import BILEVEL, IMAGE
from reference.tools.operations.noise_advice import advise
from reference.tools.operations.operation import Operation, Places, Stories
from reference.tools.operations.options import option
from reference.window import Window

_BACKGROUNDS = {"dots": noise.DOTS, "crosses": noise.CROSSES}
_SEEDS = 2**32


@dataclass(frozen=True, kw_only=True)
class Denoise(Operation[Bitmap]):
    """Remove random noise from a page, without its original.

    The noise must hit each pixel independently. The dirt of a real scan comes in clumps: for
    that, see `inkspec baseline isolated --size`.

    Example: inkspec denoise noisy.pbm cleaned.pbm
    """

    name, inputs, output = "denoise", (A_PAGE,), BILEVEL

    added: float | None = option(
        None, "The chance that noise inks paper, 0 to 0.5 [default: estimate it].", "A"
    )
    erased: float | None = option(
        None, "The chance that noise erases ink, 0 to 0.5 [default: estimate it].", "E"
    )

    def check_options(self) -> None:
        for chance in self.added, self.erased:
            exact_chance(chance or 0)

    def run(self, job: Job, page: Bitmap) -> Bitmap:
        count_contexts = job.version_of(statistics.count_contexts)
        counts = count_contexts(page, denoise.TEMPLATE, job.meter(page.height))
        a, e = chances(counts, denoise.TEMPLATE, self.added, self.erased)
        cleaned = job.version_of(denoise.remove_noise)(page, counts, a, e)
        for name, chance, given in ("added", a, self.added), ("erased", e, self.erased):
            job.report(f"{name} {float(chance):.6f} ({'estimated' if given is None else 'given'})")
        changed, pixels = (page ^ cleaned).ink(), page.width * page.height
        job.report(f"changed {changed} of {pixels} pixels ({changed / pixels:.2%})")
        if job.is_heard:
            advise(job, page, cleaned, counts, e if self.erased is None else None)
        return cleaned

    def explain(self, job: Job, places: Places, page: Bitmap) -> Stories:
        """The pixel's context, the chances of the noise, and the odds that it is ink.

        Example: inkspec explain denoise noisy.pbm --at 12,7
        """
        return explain_denoise(self.added, self.erased, page, places, job.version_of)

    def seen_from_a_pixel(self, page: Bitmap) -> Window:
        return denoise.TEMPLATE


@dataclass(frozen=True, kw_only=True)
class Noise(Operation[Image]):
    """Spoil a clean image with seeded noise, to make a training pair.

    Give one model or several, which are applied in the order below. The background, added ink and
    flips need a bilevel image. The others give a grey one.

    Example: inkspec noise page.pbm noisy.pbm --added 0.1
    """

    name, inputs, output = "noise", (AN_IMAGE,), IMAGE

    background: Literal["dots", "crosses"] | None = option(None, "Print over a periodic pattern.")
    defects: float | None = option(None, "Drop or displace this share of its tiles.", "P")
    added: float | None = option(None, "Turn each pixel into ink with this chance.", "P")
    flips: float | None = option(None, "Flip each pixel with this chance.", "P")
    grain: float | None = option(None, "Add Gaussian noise with this deviation, in levels.", "S")
    impulses: float | None = option(None, "Give each pixel a random level with this chance.", "P")
    salt_and_pepper: float | None = option(
        None, "Turn each pixel black or white with this chance.", "P"
    )
    seed: int = option(1, "The same seed gives the same noise.", "N")

    def check_options(self) -> None:
        shares = self.defects, self.added, self.flips, self.impulses, self.salt_and_pepper
        for chance in filter(None, shares):
            require(0 <= chance <= 1, f"the chance {chance} is out of range; use 0 to 1")
        require(0 <= (self.grain or 0) <= 255, f"grain {self.grain} is out of range; use 0 to 255")
        require(0 <= self.seed < _SEEDS, f"seed {self.seed} is out of range; use 0 to {_SEEDS - 1}")
        require(
            self.defects is None or self.background is not None,
            "--defects are those of a background; add --background",
        )
        require(
            any(model is not None for model in (self.background, self.grain, *shares)),
            "no noise is chosen; give a model, such as --added 0.1",
        )

    def run(self, job: Job, image: Image) -> Image:
        seeds = count(self.seed, _SEEDS)  # Two models with one seed would hit the same pixels.
        if self.background:
            tile = _BACKGROUNDS[self.background]
            image = noise.over_pattern(as_bitmap(image), tile, self.defects or 0, next(seeds))
        for bilevel_model, chance in (noise.add_ink, self.added), (noise.flip, self.flips):
            if chance is not None:
                image = bilevel_model(as_bitmap(image), chance, next(seeds))
        for grey_model, amount in (
            (noise.grain, self.grain),
            (noise.impulses, self.impulses),
            (noise.salt_and_pepper, self.salt_and_pepper),
        ):
            if amount is not None:
                image = grey_model(as_graymap(image), amount, next(seeds))
        return image


OPERATIONS = Denoise, Noise
