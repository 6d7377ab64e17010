"""Solves the hard answers of a query on a Dask cluster."""

from __future__ import annotations

import asyncio
import math
import time
import uuid
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from oddslog import _core

if TYPE_CHECKING:
    from distributed import Client

_POLL_SECONDS = 0.05
_PATIENCE_SECONDS = 30  # With a cluster that has no workers.

_running: dict[_core.Call, str] = {}
"""On a worker: the calls in progress, and the query that each belongs to."""


def _solve(query: str, task: bytes) -> bytes:
    call = _core.Call({"threads": "1"})  # Dask fills the cores, with a task for each thread.
    _running[call] = query
    try:
        return _core.solve_task(call, task)
    finally:
        del _running[call]


def _abandon(query: str) -> None:
    for call, owner in list(_running.items()):
        if owner == query:
            call.interrupt()


class Dispatcher:
    """Runs the tasks of one query.

    Dask reruns the tasks of a worker that dies. A task that the cluster gives up on is solved
    here, so no answer is lost; `failures` then says why.
    """

    def __init__(self, client: Client, call: _core.Call) -> None:
        self._client: Any = client
        self._call = call
        self._query = uuid.uuid4().hex
        self._deadline = time.monotonic() + (call.timeout or math.inf)
        self.failures: list[str] = []

    def slots(self) -> int:
        """How many tasks the cluster runs at once."""
        return sum(self._client.nthreads().values())

    def __call__(self, tasks: list[bytes]) -> list[bytes]:
        futures = [
            self._client.submit(_solve, self._query, task, key=f"oddslog-{uuid.uuid4().hex}")
            for task in tasks
        ]
        results = [b""] * len(tasks)
        try:
            self._collect(futures, tasks, results)
        finally:
            with suppress(Exception):  # The cluster may be gone.
                unfinished = not all(future.done() for future in futures)
                self._client.cancel(futures)
                if unfinished:
                    self._client.run(_abandon, self._query, on_error="ignore")
        return results

    def _collect(self, futures: list[Any], tasks: list[bytes], results: list[bytes]) -> None:
        pending = dict(enumerate(futures))
        last_seen = time.monotonic()
        while pending and not self._stopped():
            deserted = time.monotonic() - last_seen > _PATIENCE_SECONDS
            ready = [i for i, future in pending.items() if future.done() or deserted]
            for i in ready:
                with suppress(
                    asyncio.TimeoutError
                ):  # The result was lost, and is being computed again.
                    results[i] = self._result(pending[i], tasks[i], deserted)
                    del pending[i]
            if not ready:
                time.sleep(_POLL_SECONDS)
                with suppress(Exception):
                    last_seen = time.monotonic() if self.slots() else last_seen

    def _result(self, future: Any, task: bytes, deserted: bool) -> bytes:
        try:
            if deserted and not future.done():
                raise ConnectionError("it has no workers")
            return bytes(future.result(timeout=1))
        except asyncio.TimeoutError:
            raise
        except (Exception, asyncio.CancelledError) as error:
            self.failures.append(f"{type(error).__name__}: {error}")
        return b"" if self._stopped() else _core.solve_task(self._call, task)

    def _stopped(self) -> bool:
        return self._call.interrupted or time.monotonic() > self._deadline
