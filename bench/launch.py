"""usage: launch.py wall|cpu LIMIT GRACE STDOUT STDERR COMMAND...

Runs a command. After LIMIT seconds of that clock it is interrupted as by Ctrl-C, and GRACE seconds
later it is killed. Prints its exit status, whether it met the limit, its seconds and its peak
kilobytes. This is a small process of its own because the system counts a parent's memory towards
its child's peak.
"""

import contextlib
import os
import signal
import sys
import time


def processor_seconds(group: int) -> float:
    """Of the running processes of a group, and of the children that they have waited for."""
    ticks = 0
    for process in filter(str.isdigit, os.listdir("/proc")):
        with contextlib.suppress(OSError), open(f"/proc/{process}/stat", "rb") as stat:
            fields = stat.read().rpartition(b")")[2].split()
            if int(fields[2]) == group:
                ticks += sum(map(int, fields[11:15]))
    return ticks / os.sysconf("SC_CLK_TCK")


def main(clock: str, limit: str, grace: str, stdout: str, stderr: str, *command: str) -> None:
    writing = os.O_WRONLY | os.O_CREAT | os.O_TRUNC
    files = [os.open(path, writing, 0o644) for path in (stdout, stderr)]
    actions = [(os.POSIX_SPAWN_DUP2, file, target) for target, file in enumerate(files, 1)]
    start = time.perf_counter()
    # In a group of its own, so that the solvers that a peer starts end with it. A shell's
    # background job ignores SIGINT, which the command must not inherit.
    child = os.posix_spawnp(
        command[0],
        command,
        os.environ,
        file_actions=actions,
        setpgroup=0,
        setsigdef=[signal.SIGINT],
    )
    stopped = False

    def check(*_: object) -> None:
        nonlocal stopped
        used = processor_seconds(child) if clock == "cpu" else time.perf_counter() - start
        left = float(limit) - used
        if left + float(grace) <= 0:
            os.killpg(child, signal.SIGKILL)
        elif left <= 0 and not stopped:
            os.kill(child, signal.SIGINT)
        stopped = stopped or left <= 0
        signal.setitimer(signal.ITIMER_REAL, max(0.05, left + stopped * float(grace)))

    def abandon(*_: object) -> None:
        os.killpg(child, signal.SIGKILL)
        sys.exit(1)

    for ending in signal.SIGINT, signal.SIGTERM:
        signal.signal(ending, abandon)
    signal.signal(signal.SIGALRM, check)
    signal.setitimer(signal.ITIMER_REAL, float(limit))
    os.waitid(os.P_PID, child, os.WEXITED | os.WNOWAIT)  # Its id stays ours until the timer is off.
    wall = time.perf_counter() - start
    signal.signal(signal.SIGALRM, signal.SIG_IGN)
    _, status, usage = os.wait4(child, 0)
    seconds = usage.ru_utime + usage.ru_stime if clock == "cpu" else wall
    print(os.waitstatus_to_exitcode(status), int(stopped), seconds, wall, usage.ru_maxrss)


if __name__ == "__main__":
    main(*sys.argv[1:])
