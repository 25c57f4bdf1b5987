"""Make docs/results.md from real data: `python -m tests.results DATA_FOLDER`.

Needs the extra `test`, and Debian's tesseract-ocr and unpaper.
"""

import shutil
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from reference.demos.findings import claims_table
from tests.markdown import table
from tests.results import binarization, boolean, compression

INTRODUCTION = """# Results on real data

Which of the papers' claims hold on public scans. `python -m tests.results DATA_FOLDER` writes this
page, and [testing.md](testing.md#public-data) lists the data and who made it. The noise is seeded.
Each verdict is computed from the figures beside it: a claim holds if all its comparisons come out
the paper's way, and holds in part if some do. The tolerances are ours. `inkspec demo boolean`,
`coplanar` and `context` run the same experiments on synthetic pages, with pictures.
"""


def version(*command):
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    return result.stdout.splitlines()[0].split()[-1]


def main(data):
    if missing := [program for program in ("tesseract", "unpaper") if not shutil.which(program)]:
        sys.exit(f"install {' and '.join(missing)} first")
    if not (data / "dibco2009").is_dir():
        sys.exit(f"{data} is not the data folder; docs/testing.md lists what it holds")
    tools = f"Tesseract is {version('tesseract', '-v')}, and unpaper {version('unpaper', '-V')}.\n"
    parts = [INTRODUCTION + tools]
    with ProcessPoolExecutor() as pool:
        for title, findings in [
            ("Boolean filters", boolean.findings(data)),
            ("The coplanar filter", binarization.findings(data, pool.map)),
            ("Context filters", compression.findings(data, pool.map)),
        ]:
            parts += [f"## {title}\n", table(claims_table(findings))]
            for finding in findings:
                parts += [f"### {finding.title}\n", f"{finding.method}\n"]
                parts += [table(finding.table)] if finding.table else []
    (Path(__file__).parents[2] / "docs/results.md").write_text("\n".join(parts), encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1])) if len(sys.argv) == 2 else sys.exit(__doc__)
