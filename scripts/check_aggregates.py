#!/usr/bin/env python3
"""usage: check_aggregates.py BUILD JOBS

GCC 12 destroys members of a nested aggregate twice if a later initialiser of the outer one throws,
as in `Outer{{owner, 1}, may_throw()}`; `Outer{Inner{owner, 1}, may_throw()}` is safe.
Any allocation may throw here, so this finds the pattern in
the product's code, with clang-query and the compile commands of BUILD.
"""

import json
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
MOST_MEMBERS = 10
LOCATION = 'recordDecl(hasName("::oddslog::Location"))'

FAULTY = """
struct Owner { ~Owner(); }; struct Inner { Owner owner; int n; }; struct Outer { Inner i; int n; };
int may_throw(); Outer make(Owner owner) { return {{owner, 1}, may_throw()}; }
"""


def typed_as(record: str) -> str:
    return f"hasType(hasUnqualifiedDesugaredType(recordType(hasDeclaration({record}))))"


def query() -> list[str]:
    """Matchers cannot recurse or compare positions, so both are unrolled."""
    lets = ["owner0 cxxRecordDecl(hasMethod(cxxDestructorDecl(isUserProvided())))"]
    for depth in range(1, 5):
        below = f"owner{depth - 1}"
        field = f"has(fieldDecl({typed_as(below)}))"
        lets.append(f"owner{depth} cxxRecordDecl(anyOf({below}, {field}, isDerivedFrom({below})))")
    lets += [
        f"owning {typed_as('owner4')}",
        'throwing functionDecl(unless(isNoThrow()), unless(hasAnyName("size", "raw")))',
        "call expr(anyOf(callExpr(callee(throwing)), cxxConstructExpr(hasDeclaration(throwing))))",
        # A default member initialiser has no matcher of its own.
        "named expr(anyOf(has(expr()), cxxConstructExpr(), declRefExpr(), initListExpr()))",
        "throws expr(anyOf(call, expr(owning, unless(named))))",
        "risky expr(anyOf(throws, hasDescendant(throws)))",
        # An empty string may be destroyed twice, and most diagnostics have no file.
        "empty cxxConstructExpr(argumentCountIs(0))",
        f"nowhere initListExpr({typed_as(LOCATION)}, hasInit(0, empty))",
        "nested initListExpr(owning, unless(nowhere))",
    ]
    pairs = [
        f"allOf(hasInit({i}, nested), hasInit({j}, risky))"
        for j in range(1, MOST_MEMBERS)
        for i in range(j)
    ]
    aggregate = "hasType(hasUnqualifiedDesugaredType(recordType()))"
    match = (
        f"initListExpr(unless(isExpansionInSystemHeader()), {aggregate}, anyOf({', '.join(pairs)}))"
    )
    return [*(f"-c=let {let}" for let in lets), f"-c=match {match}"]


def places(arguments: list[str]) -> set[str]:
    version = subprocess.check_output(["clang++", "-dumpversion"], text=True).split(".")[0]
    output = subprocess.check_output([f"clang-query-{version}", *query(), *arguments], text=True)
    return set(re.findall(r'^(.*): note: "root" binds here', output, re.MULTILINE))


def main(build: str, jobs: str) -> int:
    with tempfile.NamedTemporaryFile("w", suffix=".cpp") as sample:
        sample.write(FAULTY)
        sample.flush()
        assert places([sample.name, "--", "-std=c++20"]), "the query no longer finds the pattern"
    commands = json.loads(Path(build, "compile_commands.json").read_text())
    units = {c["file"] for c in commands if not re.search("/(tests|fuzz)/", c["file"])}
    with ThreadPoolExecutor(int(jobs)) as pool:
        found = sorted(set().union(*pool.map(lambda unit: places(["-p", build, unit]), units)))
    for place in found:
        print(
            f"{place}: a nested aggregate before what may throw; write its type before its braces"
        )
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
