"""Runs benchmarks, checks that the tools agree, and writes the results as Markdown and JSON."""

import argparse
import contextlib
import importlib
import importlib.metadata
import os
import pkgutil
import platform
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from bench import experiments, pages
from bench.data import Data
from bench.harness import ENOUGH_SECONDS, EXPERIMENTS, ON_REQUEST, PROFILES, Bench
from bench.pages import Record

ROOT = Path(__file__).parent.parent
BUILD = ROOT / "build"
# By profile: runs of oddslog, and the time limit.
DEFAULTS = {"tiny": (1, 2), "quick": (1, 3), "full": (3, 10)}
PYTHON_PEERS = "PySDD", "nemo-python", "pyAgrum", "pyganak", "Graphillion"


def parse_options() -> argparse.Namespace:
    listed = [
        f"{'*' if name in ON_REQUEST else ' '} {name:20} {run.__doc__}"
        for name, run in EXPERIMENTS.items()
    ]
    parser = argparse.ArgumentParser(
        prog="python3 -m bench",
        description=__doc__,
        epilog="\n".join(["experiments (* only if named in full):", *listed]),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("names", nargs="*", help="experiments, or their first word; default: all")
    add("--profile", choices=PROFILES, default="full", help="sizes and defaults (full)")
    add("--data", type=Path, metavar="DIR", help="real data, used in place of the generated")
    add("--repeats", type=int, metavar="N", help="most runs of oddslog (by profile: 1, 1, 3)")
    add("--limit", type=float, metavar="SECONDS", help="for a run of ProbLog (2, 3, 10)")
    add("--cpu", action="store_true", help="time and limit by CPU seconds, on a busy machine")
    add("--resume", action="store_true", help="skip the experiments whose results are saved")
    add("--write-docs", action="store_true", help="then renew the manual from the saved results")
    add("--reuse-peers", type=Path, metavar="DIR", help="the runs of baseline (default: OUT/peers)")
    add("--oddslog", type=Path, default=BUILD / "oddslog", metavar="PATH")
    add("--problog", default="problog", metavar="PATH", help="left out if it is not found")
    add("--gringo", default="gringo", metavar="PATH", help="left out if it is not found")
    add("--out", type=Path, default=BUILD / "bench", help="for the results (default: build/bench)")
    options = parser.parse_args()

    usual = [name for name in EXPERIMENTS if name not in ON_REQUEST]
    chosen = [] if options.names else usual
    for word in options.names:
        named = [word] if word in EXPERIMENTS else [n for n in usual if n.split("-")[0] == word]
        chosen += named or parser.error(f"there is no experiment {word}; --help lists them")
    options.names = list(dict.fromkeys(chosen))
    if not os.access(options.oddslog, os.X_OK):
        parser.error(f"cannot run {options.oddslog}; build it with make, or give --oddslog")
    if options.data and not options.data.is_dir():
        parser.error(f"{options.data} is not a folder")
    if options.profile == "tiny" and (options.data or options.write_docs):
        parser.error("--profile tiny only tests the benchmarks: it takes no --data or --write-docs")
    for name in "repeats", "limit":
        if getattr(options, name) is not None and getattr(options, name) <= 0:
            parser.error(f"--{name} must be positive")
    return options


def flags_that_matter(options: argparse.Namespace) -> list[str]:
    given = [
        options.data and "--data DIR",
        options.profile != "full" and f"--profile {options.profile}",
        options.repeats and f"--repeats {options.repeats}",
        options.limit and f"--limit {options.limit:g}",
        options.cpu and "--cpu",
    ]
    return [flag for flag in given if flag]


def describe_method(bench: Bench) -> dict[str, str]:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    processor = model[1] if model else platform.machine()
    peers = []
    for name, binary in ("ProbLog", bench.problog_binary), ("gringo", bench.gringo_binary):
        said = subprocess.check_output([binary, "--version"], text=True) if binary else ""
        peers += [f"{name} {version}" for version in re.findall(r"\d+\.[\d.]+", said)[:1]]
    for name in PYTHON_PEERS:
        with contextlib.suppress(importlib.metadata.PackageNotFoundError):
            peers.append(f"{name} {importlib.metadata.version(name)}")
    runs = f"the median of up to {bench.repeats} runs, fewer once they take {ENOUGH_SECONDS} s"
    return {
        "Machine": f"{processor}, {os.cpu_count()} cores, {memory:.0f} GB",
        "Clock": "processor seconds of all threads" if bench.clock == "cpu" else "wall seconds",
        "oddslog's time, unless a table says otherwise": runs if bench.repeats > 1 else "one run",
        "Peers": ", ".join(peers) or "none installed",
    }


def find(command: str) -> str | None:
    """Absolute, since commands run in the scratch folder."""
    found = shutil.which(command)
    return found and os.path.abspath(found)


def run_experiments(bench: Bench, options: argparse.Namespace) -> list[Record]:
    method, records = describe_method(bench), []
    for name in options.names:
        path = options.out / f"{name}.json"
        arguments = " ".join([name, *flags_that_matter(options)])
        record = Record.load(path) if options.resume else None
        if record is None or record.arguments != arguments:
            print(name, file=sys.stderr)
            bench.faults = []
            try:
                record = Record(EXPERIMENTS[name](bench), arguments, method, bench.faults)
            except ModuleNotFoundError as error:
                print(f"  skipped: no {error.name}; make bench installs it", file=sys.stderr)
                continue
            record.save(path)
            print(record.markdown(), flush=True)
        records.append(record)
    return records


def write_docs(folder: Path) -> None:
    for page in ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")):
        if missing := pages.rewrite(page, folder, ON_REQUEST):
            print(f"{page.name} is left as it was: it needs {' '.join(missing)}", file=sys.stderr)


def main() -> int:
    for module in pkgutil.iter_modules(experiments.__path__):
        importlib.import_module(f"{experiments.__name__}.{module.name}")
    options = parse_options()
    options.out.mkdir(parents=True, exist_ok=True)
    repeats, limit = DEFAULTS[options.profile]
    sys.path.insert(0, str(options.oddslog.resolve().with_name("python")))
    with tempfile.TemporaryDirectory(prefix="oddslog-bench-") as scratch:
        bench = Bench(
            binary=options.oddslog.resolve(),
            problog_binary=find(options.problog),
            gringo_binary=find(options.gringo),
            data=Data(options.data and options.data.resolve(), Path(scratch)),
            scratch=Path(scratch),
            profile=options.profile,
            repeats=options.repeats or repeats,
            limit=options.limit or limit,
            clock="cpu" if options.cpu else "wall",
            peer_runs=options.reuse_peers or options.out / "peers",
        )
        records = run_experiments(bench, options)
    (options.out / "results.md").write_text(pages.summary(records))
    if options.write_docs:
        write_docs(options.out)
    faults = [fault for record in records for fault in record.faults]
    for fault in faults:
        print(f"fault: {fault}", file=sys.stderr)
    print(f"The results are in {options.out}.", file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
