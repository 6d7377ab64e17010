"""Times whole processes."""

import os
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Run:
    status: int | None  # None: killed at the time limit.
    wall: float
    cpu: float
    megabytes: float
    stderr: str


def measure(command: Sequence[str | Path], stdout: Path, limit: float) -> Run:
    """Runs the command once, in the C locale, and leaves its output in `stdout`."""
    stderr = stdout.with_suffix(".err")
    launcher = [sys.executable, "-I", "-S", Path(__file__).with_name("launch.py")]
    status, wall, cpu, kilobytes = subprocess.check_output(
        [str(word) for word in (*launcher, limit, stdout, stderr, *command)],
        env={**os.environ, "LC_ALL": "C"},
        text=True,
    ).split()
    return Run(
        None if status == "timeout" else int(status),
        float(wall),
        float(cpu),
        int(kilobytes) / 1024,
        stderr.read_text(errors="replace"),
    )
