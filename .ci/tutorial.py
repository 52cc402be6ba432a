"""Runs the tutorial's `sh` blocks in an empty folder, and checks that they print each line of its `text` blocks.

Usage: tutorial.py BINARY
"""

import math
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

TUTORIAL = (Path(__file__).resolve().parent.parent / "docs/tutorial.md").read_text()
NUMBER = re.compile(r"(?<!± )(?<![\d.])\d+\.?\d*")
ERROR = re.compile(r"± [\d.]+")
# Another processor rounds differently, and may then choose another mesh within the tutorial's loose tolerance.
AGREEMENT = 0.02


def blocks(language: str) -> str:
    return "".join(re.findall(rf"^```{language}\n(.*?)^```$", TUTORIAL, re.MULTILINE | re.DOTALL))


def wording(line: str) -> str:
    """The width of a column follows its digits."""
    return " ".join(NUMBER.sub("#", ERROR.sub("±", line)).split())


def agrees(promised: str, printed: str) -> bool:
    """A promised line may end in an ellipsis."""
    pairs = zip(NUMBER.findall(promised), NUMBER.findall(printed), strict=False)
    are_close = all(math.isclose(float(ours), float(theirs), rel_tol=AGREEMENT) for ours, theirs in pairs)
    return are_close and wording(printed).startswith(wording(promised.removesuffix("…")))


environment = {name: value for name, value in os.environ.items() if not name.startswith("TOUCHDOWN_")}
environment["PATH"] = f"{Path(sys.argv[1]).resolve().parent}:{environment['PATH']}"
with tempfile.TemporaryDirectory() as folder:
    steps = ["bash", "-euo", "pipefail", "-c", blocks("sh")]
    output = subprocess.check_output(steps, cwd=folder, env=environment, text=True, timeout=600)
    assert "Release voltage" in Path(folder, "switch/summary.html").read_text()
promises = blocks("text").splitlines()
broken = [promised for promised in promises if not any(agrees(promised, line) for line in output.splitlines())]
assert promises and not broken, f"The tutorial shows {broken}, but its commands print:\n{output}"
print("The tutorial holds.")
