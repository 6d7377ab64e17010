"""Runs the examples of the manual.

A page runs from top to bottom in a folder that holds a copy of examples/. Its fenced blocks:

- one with `title="NAME"` is written to that file;
- in `console`, sh runs each line that starts with `$ `, and the lines below are its output;
  it must succeed unless they show an error;
- `pycon` is a doctest, and `python` is executed; a page's blocks share their variables;
- any other is not run.

White space is compared loosely, and `...` matches anything.
"""

import doctest
import re
import shutil
import subprocess
import textwrap
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PAGES = sorted([*ROOT.glob("README.md"), *ROOT.glob("docs/*.md")])
BLOCK = re.compile(r"^ *```(\w+)([^\n]*)\n(.*?)^ *```$", re.M | re.S)
COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.M)
LOOSELY = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def run_console(text):
    for command, expected in COMMAND.findall(text):
        done = subprocess.run(
            command,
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


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_page(page):
    shutil.copytree(ROOT / "examples", "examples")
    Path("build").mkdir()
    Path("build/oddslog").symlink_to(shutil.which("oddslog"))
    variables = {}
    for language, attributes, indented in BLOCK.findall(page.read_text()):
        text = textwrap.dedent(indented)
        if title := re.search(r'title="(.+)"', attributes):
            Path(title[1]).parent.mkdir(parents=True, exist_ok=True)
            Path(title[1]).write_text(text)
        elif language == "console":
            run_console(text)
        elif language == "pycon":
            run_doctest(text, variables)
        elif language == "python":
            exec(text, variables)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    prose = re.sub(r"`[^`\n]*`", "", BLOCK.sub("", page.read_text()))
    for target in re.findall(r"\]\((?!\w+:)([^)#]+)", prose):
        assert (page.parent / target).exists(), target


def test_the_packages_docstring():
    import oddslog

    run_doctest(oddslog.__doc__, {})
