"""Runs the examples of the manual.

A page runs from top to bottom in a folder that holds a copy of examples/. Its fenced blocks:

- one with `title="NAME"` is written to that file;
- in `console`, sh runs each line that starts with `$ `, and the lines below are its output;
  it must succeed unless they show an error;
- `pycon` is a doctest, and `python` is executed; a page's blocks share their variables;
- any other is not run;
- one with `needs="MODULE"` is run only if that module is installed.

White space is compared loosely, and `...` matches anything.
"""

import doctest
import importlib.util
import re
import shlex
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md"), *ROOT.glob("examples/*.md")])
BLOCK = re.compile(r"^ *```(\w+)([^\n]*)\n(.*?)^ *```$", re.M | re.S)
COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.M)
LOOSELY = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def run_console(text):
    for command, expected in COMMAND.findall(text):
        done = subprocess.run(
            re.sub(r"^python3 ", lambda _: f"{shlex.quote(sys.executable)} ", command),
            shell=True,
            text=True,
            input="",
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            timeout=120,
        )
        got = done.stdout
        assert done.returncode == 0 or "error:" in expected, f"$ {command}\n{got}"
        assert doctest.OutputChecker().check_output(expected, got, LOOSELY), f"$ {command}\n{got}"


def run_doctest(text, variables):
    test = doctest.DocTestParser().get_doctest(text, {}, "example", None, 0)
    test.globs = variables
    assert not doctest.DocTestRunner(optionflags=LOOSELY).run(test, clear_globs=False).failed


def page_name(page):
    return str(page.relative_to(ROOT))


@pytest.mark.parametrize("page", PAGES, ids=page_name)
def test_page(page):
    shutil.copytree(ROOT / "examples", "examples")
    Path("build").mkdir()
    Path("build/oddslog").symlink_to(shutil.which("oddslog"))
    variables = {}
    for language, attributes, indented in BLOCK.findall(page.read_text()):
        text = textwrap.dedent(indented)
        needed = re.search(r'needs="(.+)"', attributes)
        if needed and not importlib.util.find_spec(needed[1]):
            continue
        if title := re.search(r'title="(.+)"', attributes):
            Path(title[1]).parent.mkdir(parents=True, exist_ok=True)
            Path(title[1]).write_text(text)
        elif language == "console":
            run_console(text)
        elif language == "pycon":
            run_doctest(text, variables)
        elif language == "python":
            exec(text, variables)


@pytest.mark.parametrize("page", PAGES, ids=page_name)
def test_links(page):
    prose = re.sub(r"`[^`\n]*`", "", BLOCK.sub("", page.read_text()))
    for path, anchor in re.findall(r"\]\((?!\w+:)([^)#]*)#?([^)]*)", prose):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


def anchors(page):
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", page.read_text()), re.M)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_each_example_is_run():
    blocks = "".join(text for *_, text in BLOCK.findall((ROOT / "examples/README.md").read_text()))
    names = {path.name for path in ROOT.glob("examples/[a-z]*")}
    assert names == set(re.findall(r"examples/([\w.]+)", blocks))


def test_the_packages_docstring():
    import oddslog

    run_doctest(oddslog.__doc__, {})
