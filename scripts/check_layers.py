#!/usr/bin/env python3
"""Checks that a stage includes only earlier stages, and that clients use only the public API."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
INCLUDE = re.compile(r'#include "(\w+)/')


def stages() -> list[str]:
    listed = re.search(r"set\(ODDSLOG_STAGES([^)]*)\)", (ROOT / "CMakeLists.txt").read_text())
    assert listed, "CMakeLists.txt lists the stages"
    return listed[1].split()


def faults(folder: Path, allowed: list[str]) -> Iterator[str]:
    for file in sorted([*folder.rglob("*.h"), *folder.rglob("*.cpp")]):
        for number, line in enumerate(file.read_text().splitlines(), 1):
            included = INCLUDE.match(line)
            if included and included[1] not in ["oddslog", *allowed]:
                yield f"{file.relative_to(ROOT)}:{number}: may not include {included[1]}/"


def main() -> int:
    order = stages()
    allowed = {ROOT / "src" / stage: order[: i + 1] for i, stage in enumerate(order)}
    found = [f"src/{f.name}: not a stage" for f in (ROOT / "src").iterdir() if f not in allowed]
    allowed[ROOT / "src/cli"] = ["cli", "base"]  # For the budget and its clock.
    allowed[ROOT / "python/bindings"] = ["bindings"]
    allowed[ROOT / "include"] = []
    for folder, earlier in allowed.items():
        found += faults(folder, earlier)
    print("\n".join(found) or f"The {len(order)} stages are in order.")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
