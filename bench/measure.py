"""Times whole processes."""

import os
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Run:
    status: int
    stopped: bool  # It met the time limit.
    clock: str  # "wall" or "cpu": that of the limit and of `seconds`.
    seconds: float
    wall: float
    megabytes: float
    stderr: str


def measure(
    command: Sequence[str | Path], stdout: Path, clock: str, limit: float, grace: float = 0
) -> Run:
    """Runs the command once, in the C locale and in the folder of `stdout`, its output.

    At the limit it is interrupted, and has `grace` more seconds to print what it knows.
    """
    stderr = stdout.with_suffix(".err")
    launcher = [sys.executable, "-I", "-S", Path(__file__).with_name("launch.py")]
    status, stopped, seconds, wall, kilobytes = subprocess.check_output(
        [str(word) for word in (*launcher, clock, limit, grace, stdout, stderr, *command)],
        cwd=stdout.parent,
        env={**os.environ, "LC_ALL": "C"},
        text=True,
    ).split()
    figures = float(seconds), float(wall), int(kilobytes) / 1024
    return Run(int(status), stopped == "1", clock, *figures, stderr.read_text(errors="replace"))
