"""Converting an image."""

from dataclasses import dataclass

from reference.image import Image
from reference.tools.operations.job import Job
from reference.tools.operations.kinds import BILEVEL, GREY, IMAGE
from reference.tools.operations.operation import Input, Operation

AN_IMAGE = Input("IN", IMAGE, "An image.")
A_PAGE = Input("IN", BILEVEL, "A bilevel image.")
A_SCAN = Input("IN", GREY, "A grey image.")


@dataclass(frozen=True, kw_only=True)
class Convert(Operation[Image]):
    """Change an image's file format. Colour becomes grey.

    Example: inkspec convert page.pbm page.png
    """

    name, inputs, output = "convert", (AN_IMAGE,), IMAGE

    def run(self, job: Job, image: Image) -> Image:
        return image


OPERATIONS = (Convert,)
