"""Limits, signals, and output that cannot be written."""

import json
import os
import pty
import resource
import signal
import stat
import subprocess
from pathlib import Path

import pytest

ENDLESS = "n(0). n(M) :- n(N), M is N+1. query(n(_))."
UNLIMITED = ["--grounding-limit", "1000000000"]
MANY = "0.5::n(N) :- between(1,20000,N). query(n(_))."
NOTHING_KNOWN = {"answers": [], "complete": False}


def start(*words, **how):
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    return subprocess.Popen(["oddslog", *words], text=True, **{**pipes, **how})


def limited(kind, size):
    return {"preexec_fn": lambda: resource.setrlimit(kind, (size, size))}


@pytest.fixture
def hard(network):
    """One easy answer, and one whose interval never closes."""
    Path("hard.pl").write_text(network() + "0.25::easy. query(easy). query(reach(59)).")
    return ["hard.pl", "--effort", "100", "-c", "0", "--format", "json"]


def test_a_timeout_prints_what_is_known(oddslog, hard):
    done = oddslog(*hard, "-t", "2", status=3)
    easy, unfinished = json.loads(done.stdout)["answers"]
    assert (easy["kind"], easy["probability"]) == ("exact", 0.25)
    assert unfinished["kind"] == "bounded"
    assert "time limit" in done.stderr and "1 of the 2 listed is not exact" in done.stderr


def test_a_terminal_shows_progress_and_ctrl_c_prints_what_is_known(hard):
    screen, terminal = pty.openpty()
    endless = ["--method", "sample", "--epsilon", "1e-9"]
    with start(*hard, *endless, stderr=terminal, env={**os.environ, "TERM": "xterm"}) as run:
        os.close(terminal)
        shown = b""
        while b"sampling" not in shown:
            shown += os.read(screen, 1000)
        run.send_signal(signal.SIGINT)
        easy, _ = json.loads(run.communicate(timeout=60)[0])["answers"]
    os.close(screen)
    assert run.returncode == 130 and b"\x1b[K" in shown
    assert easy["probability"] == pytest.approx(0.25, abs=0.05)


def test_a_timeout_covers_input_that_never_comes():
    with start("-", "-t", "0.2", "--format", "json") as run:
        assert run.wait(timeout=60) == 3
        assert json.loads(run.stdout.read()) == NOTHING_KNOWN


def test_ctrl_c_while_reading():
    os.mkfifo("slow.pl")
    with start("slow.pl", "--format", "json") as run, open("slow.pl", "w"):
        run.send_signal(signal.SIGINT)
        assert run.wait(timeout=60) == 130
        assert json.loads(run.stdout.read()) == NOTHING_KNOWN
        assert "interrupted" in run.stderr.read()


@pytest.mark.parametrize(
    ("flags", "named"),
    [
        (["--grounding-limit", "1000"], "n/1"),
        ([*UNLIMITED, "--timeout", "0.3"], "time limit"),
        ([*UNLIMITED, "--memory", "60M"], "memory limit"),
    ],
)
def test_limits_end_an_endless_grounding(oddslog, flags, named):
    done = oddslog("-", "--format", "json", *flags, input=ENDLESS, status=3)
    assert json.loads(done.stdout)["complete"] is False and named in done.stderr


def test_the_system_refuses_memory(oddslog, sanitized):
    if sanitized:
        pytest.skip("ASan needs an unlimited address space")
    program = "query(p(_,_)). p(X,Y) :- between(1,30000,X), between(1,30000,Y)."
    how = limited(resource.RLIMIT_AS, 500 << 20)
    done = oddslog("-", "--memory=99G", "--format=json", *UNLIMITED, input=program, status=3, **how)
    assert json.loads(done.stdout) == NOTHING_KNOWN and "out of memory" in done.stderr


def test_a_closed_pipe(oddslog):
    reader, writer = os.pipe()
    os.close(reader)
    assert "pipe" in oddslog("-", input=MANY, stdout=writer, status=3).stderr
    os.close(writer)


def test_a_full_disk(oddslog):
    with open("/dev/full", "w") as full:
        assert "space" in oddslog("paths.pl", stdout=full, status=3).stderr


def test_output_replaces_a_file_and_keeps_its_permissions(oddslog):
    Path("out").write_text("old")
    Path("out").chmod(0o640)
    assert not oddslog("paths.pl", "-o", "out").stdout
    assert "0.44" in Path("out").read_text()
    assert stat.S_IMODE(Path("out").stat().st_mode) == 0o640


@pytest.mark.parametrize(
    ("program", "status"),
    [("oops :- .", 1), (MANY, 3), (ENDLESS, 3)],
    ids=["bad", "big", "endless"],
)
def test_a_failure_leaves_the_old_file_and_nothing_else(oddslog, program, status):
    Path("out").write_text("old")
    how = limited(resource.RLIMIT_FSIZE, 10_000)
    oddslog("-", "-o", "out", "--grounding-limit", "30000", input=program, status=status, **how)
    assert Path("out").read_text() == "old"
    assert sorted(os.listdir()) == ["out", "paths.pl"]


@pytest.mark.parametrize("path", ["no/such/folder", "."])
def test_an_unwritable_output_is_found_before_the_work(oddslog, path):
    assert "cannot write" in oddslog("absent.pl", "-o", path, status=1).stderr


def test_output_goes_through_links(oddslog):
    Path("folder").mkdir()
    Path("folder/link").symlink_to("target")
    for _ in "dangling", "existing":
        oddslog("paths.pl", "-o", "folder/link")
        assert Path("folder/link").is_symlink() and "0.44" in Path("folder/target").read_text()


def test_output_to_open_files_and_pipes(oddslog):
    line = oddslog("paths.pl", "-o", "/dev/stdout").stdout
    with open("log", "a") as log:
        oddslog("paths.pl", "-o", "/dev/stdout", stdout=log)
        oddslog("paths.pl", "-o", f"/dev/fd/{log.fileno()}", pass_fds=[log.fileno()])
    assert "0.44" in line and Path("log").read_text() == 2 * line

    os.mkfifo("pipe")
    with start("paths.pl", "-o", "pipe"):
        assert Path("pipe").read_text() == line
    assert Path("pipe").is_fifo()


def test_the_output_may_not_replace_an_input(oddslog):
    Path("e.tsv").write_text("c\td\n")
    for output in "./paths.pl", "e.tsv":
        before = Path(output).read_text()
        done = oddslog("paths.pl", "--facts", "edge=e.tsv", "-o", output, status=2)
        assert "would replace the input" in done.stderr and Path(output).read_text() == before


@pytest.mark.parametrize(
    ("words", "flag"),
    [(["e.csv"], "--facts"), (["--graph", "e.csv"], "--facts"), (["--facts", "g.ttl"], "--graph")],
)
def test_a_file_in_the_wrong_place_gets_the_right_flag(oddslog, words, flag):
    Path("e.csv").write_text("from,to\na,b\n")
    Path("g.ttl").write_text("<a> <b> <c> .\n")
    assert flag in oddslog("paths.pl", *words, status=1).stderr.split("hint:")[1]
