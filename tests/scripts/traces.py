"""Make conformance_images/traces/ anew: `python -m tests.scripts.traces`."""

import subprocess
import sys
from pathlib import Path

FOLDER = Path(__file__).parents[2] / "conformance_images/traces"

COMMANDS = {
    "code-qm": "code scan.pgm bits.pbm",
    "code-mq": "code scan.pgm bits.pbm --coder mq",
    "code-counting": "code scan.pgm bits.pbm --coder counting",
    "encode": "encode bits.pbm --typical-prediction --stripe 2",
    "context": "context page.pbm --threshold 0.25",
    "glf": "glf page.pbm --threshold 1 --passes 2",
    "denoise": "denoise page.pbm --added 0.2 --erased 0.2",
    "coplanar": "coplanar scan.pgm --iterations 2",
    "decompose": "decompose three.filter",
}
"""Each trace's name, and its arguments. The inputs are plain text, and lie in the folder too."""

if __name__ == "__main__":
    index = "".join(f"{name}.tsv\ttrace {line}\n" for name, line in COMMANDS.items())
    (FOLDER / "index.tsv").write_bytes(f"trace\targuments\n{index}".encode())
    for name, line in COMMANDS.items():
        files = [FOLDER / word if (FOLDER / word).is_file() else word for word in line.split()]
        command = [sys.executable, "-m", "reference", "trace", *files]
        (FOLDER / f"{name}.tsv").write_bytes(subprocess.check_output(command))
