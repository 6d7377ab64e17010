"""usage: launch.py LIMIT STDOUT STDERR COMMAND...

Runs a command and prints its exit status, wall seconds, CPU seconds and peak kilobytes. The status
is "timeout" if it was killed at the limit. This is a small process of its own because the system
counts a parent's memory towards its child's peak.
"""

import os
import signal
import sys
import time


def main(limit: str, stdout: str, stderr: str, *command: str) -> None:
    writing = os.O_WRONLY | os.O_CREAT | os.O_TRUNC
    files = [os.open(path, writing, 0o644) for path in (stdout, stderr)]
    actions = [(os.POSIX_SPAWN_DUP2, file, target) for target, file in enumerate(files, 1)]
    start = time.perf_counter()
    # In a group of its own, so that the solvers that a peer starts end with it.
    child = os.posix_spawnp(command[0], command, os.environ, file_actions=actions, setpgroup=0)
    for ending in (signal.SIGALRM, signal.SIGINT, signal.SIGTERM):
        signal.signal(ending, lambda *_: os.killpg(child, signal.SIGKILL))
    signal.setitimer(signal.ITIMER_REAL, float(limit))
    _, status, usage = os.wait4(child, 0)
    wall = time.perf_counter() - start
    time_left, _ = signal.setitimer(signal.ITIMER_REAL, 0)
    outcome = os.waitstatus_to_exitcode(status) if time_left else "timeout"
    print(outcome, wall, usage.ru_utime + usage.ru_stime, usage.ru_maxrss)


if __name__ == "__main__":
    main(*sys.argv[1:])
