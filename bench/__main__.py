"""Runs benchmarks, checks that the tools agree, and writes results.md, results.json and plots."""

import argparse
import importlib
import json
import os
import pkgutil
import platform
import re
import shutil
import sys
import tempfile
from pathlib import Path

from bench import experiments
from bench.data import Data
from bench.harness import EXPERIMENTS, PROFILES, Bench
from bench.report import Table

BUILD = Path(__file__).parent.parent / "build"
# By profile: runs of oddslog, runs of a peer, and the time limit.
DEFAULTS = {"tiny": (1, 1, 2), "quick": (3, 1, 25), "full": (5, 3, 120)}


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="python3 -m bench",
        description=__doc__,
        epilog="experiments:\n"
        + "\n".join(f"  {name:15} {run.__doc__}" for name, run in EXPERIMENTS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("names", nargs="*", help="experiments, or their first word; default: all but paper-*")
    add("--profile", choices=PROFILES, default="quick", help="sizes and defaults (quick)")
    add("--data", type=Path, metavar="DIR", help="real data, used in place of the generated")
    add("--repeats", type=int, metavar="N", help="runs of oddslog (by profile: 1, 3, 5)")
    add("--peer-repeats", type=int, metavar="N", help="runs of a peer (1, 1, 3)")
    add("--limit", type=float, metavar="SECONDS", help="for ProbLog and for tcp (2, 25, 120)")
    add("--cpu", action="store_true", help="report CPU seconds, for a machine that is busy")
    add("--reuse-peers", action="store_true", help="save the peers' results, and use saved ones")
    add("--oddslog", type=Path, default=BUILD / "oddslog", metavar="PATH")
    add("--problog", default="problog", metavar="PATH", help="left out if it is not found")
    add("--gringo", default="gringo", metavar="PATH", help="left out if it is not found")
    add("--out", type=Path, default=BUILD / "bench", metavar="DIR", help="default: build/bench")
    options = parser.parse_args()

    chosen = [name for name in EXPERIMENTS if not options.names and not name.startswith("paper-")]
    for word in options.names:
        named = [name for name in EXPERIMENTS if word in (name, name.split("-")[0])]
        chosen += named or parser.error(f"there is no experiment {word}; --help lists them")
    options.names = list(dict.fromkeys(chosen))
    if not os.access(options.oddslog, os.X_OK):
        parser.error(f"cannot run {options.oddslog}; build it with make, or give --oddslog")
    if options.data and not options.data.is_dir():
        parser.error(f"{options.data} is not a folder")
    for name in "repeats", "peer_repeats", "limit":
        if getattr(options, name) is not None and getattr(options, name) <= 0:
            parser.error(f"--{name.replace('_', '-')} must be positive")
    return options


def describe_method(bench: Bench) -> dict[str, str]:
    cpuinfo = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpuinfo.read_text() if cpuinfo.exists() else "")
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    processor = model[1] if model else platform.machine()
    peers = {"ProbLog": bench.problog_binary, "gringo": bench.gringo_binary}
    return {
        "Machine": f"{processor}, {os.cpu_count()} cores, {memory:.0f} GB",
        "Data": "real where there is some" if bench.data.real else "generated",
        "Times": f"{'CPU' if bench.cpu_clock else 'wall'} seconds of the whole process, median of "
        f"up to {bench.repeats} runs of oddslog and {bench.peer_repeats} of a peer",
        "Profile": f"{bench.profile}, with a limit of {bench.limit:g} s",
        "Peers": ", ".join(name for name, found in peers.items() if found) or "none installed",
    }


def write_results(folder: Path, bench: Bench, tables: dict[str, Table]) -> None:
    method = describe_method(bench)
    head = "".join(f"- {name}: {text}\n" for name, text in method.items())
    sections = ["# Benchmark results\n", head, *(table.markdown() for table in tables.values())]
    (folder / "results.md").write_text("\n".join(sections))
    results = {name: table.json() for name, table in tables.items()}
    document = {"method": method, "experiments": results, "faults": bench.faults}
    (folder / "results.json").write_text(json.dumps(document, indent=1) + "\n")


def main() -> int:
    for module in pkgutil.iter_modules(experiments.__path__):
        importlib.import_module(f"{experiments.__name__}.{module.name}")
    options = parse_options()
    options.out.mkdir(parents=True, exist_ok=True)
    repeats, peer_repeats, limit = DEFAULTS[options.profile]
    tables = {}
    with tempfile.TemporaryDirectory(prefix="oddslog-bench-") as scratch:
        bench = Bench(
            binary=options.oddslog.resolve(),
            problog_binary=shutil.which(options.problog),
            gringo_binary=shutil.which(options.gringo),
            data=Data(options.data and options.data.resolve(), Path(scratch)),
            scratch=Path(scratch),
            profile=options.profile,
            repeats=options.repeats or repeats,
            peer_repeats=options.peer_repeats or peer_repeats,
            limit=options.limit or limit,
            cpu_clock=options.cpu,
            peer_cache=options.out / "peers" if options.reuse_peers else None,
        )
        for name in options.names:
            print(name, file=sys.stderr)
            tables[name] = table = EXPERIMENTS[name](bench)
            print(table.markdown(), flush=True)
            write_results(options.out, bench, tables)
            if table.plotted and not table.plot(options.out / f"{name}.svg"):
                print("  no plot: matplotlib is not installed", file=sys.stderr)
    for fault in bench.faults:
        print(f"fault: {fault}", file=sys.stderr)
    print(f"The results are in {options.out}.", file=sys.stderr)
    return 1 if bench.faults else 0


if __name__ == "__main__":
    sys.exit(main())
