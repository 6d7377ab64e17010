#!/usr/bin/env python3
"""Checks that dependencies run one way, and that clients use only the public API."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
INCLUDE = re.compile(r'#include "([\w/]+)/[\w.]+"')

# The other phases that each phase may use. Problems and solvers know nothing of terms or syntax.
PHASES = {
    "base": [],
    "store": ["base"],
    "language": ["base", "store"],
    "load": ["base", "store", "language"],
    "problem": ["base"],
    "grounding": ["base", "store", "language", "problem"],
    "solvers": ["base", "problem"],
    "tasks": ["base", "store", "language", "problem", "grounding", "solvers"],
    "app": ["base", "store", "language", "load", "problem", "grounding", "solvers", "tasks"],
}


def stages() -> list[str]:
    listed = re.search(r"set\(ODDSLOG_STAGES([^)]*)\)", (ROOT / "CMakeLists.txt").read_text())
    assert listed, "CMakeLists.txt lists the stages"
    return listed[1].split()


def is_within(path: str, folders: list[str]) -> bool:
    return any(f"{path}/".startswith(f"{folder}/") for folder in folders)


def sources(folder: Path) -> list[Path]:
    return sorted([*folder.rglob("*.h"), *folder.rglob("*.cpp")])


def faults(folder: Path, allowed: list[str]) -> Iterator[str]:
    for file in sources(folder):
        for number, line in enumerate(file.read_text().splitlines(), 1):
            included = INCLUDE.match(line)
            if included and not is_within(included[1], ["oddslog", *allowed]):
                yield f"{file.relative_to(ROOT)}:{number}: may not include {included[1]}/"


def main() -> int:
    order = stages()
    allowed = {}
    for i, stage in enumerate(order):
        phase = stage.split("/")[0]
        usable = [phase, *PHASES[phase]]
        allowed[ROOT / "src" / stage] = [s for s in order[: i + 1] if is_within(s, usable)]
    found = [
        f"{file.relative_to(ROOT)}: in no stage"
        for file in sources(ROOT / "src")
        if not is_within(str(file.relative_to(ROOT / "src")), order)
    ]
    allowed[ROOT / "src/app/cli"] = ["app/cli", "base"]  # For the budget and its clock.
    allowed[ROOT / "python/bindings"] = ["bindings"]
    allowed[ROOT / "include"] = []
    for folder, earlier in allowed.items():
        found += faults(folder, earlier)
    print("\n".join(found) or f"The {len(order)} stages are in order.")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
