"""Spreads a query over a Dask cluster: its hard answers, or shares of all its work."""

from __future__ import annotations

import asyncio
import math
import time
import uuid
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

from oddslog import _core
from oddslog._call import Option, calling, flags_of, warn

if TYPE_CHECKING:
    from distributed import Client

    from oddslog._errors import InputWarning
    from oddslog._recipe import Recipe

T = TypeVar("T")

_POLL_SECONDS = 0.01
_ROLL_CALL_SECONDS = 1  # Asking the scheduler takes time from the workers that share its machine.
_PATIENCE_SECONDS = 30  # With a cluster that has no workers.
_TIME_FOR_SHARES = 0.9  # Of the timeout. The rest is for sending what they found.

_running: dict[_core.Call, str] = {}
"""On a worker: the calls in progress, and the query that each belongs to."""


@contextmanager
def _worker_call(query: str, flags: dict[str, str]) -> Iterator[_core.Call]:
    call = _core.Call(flags | {"threads": "1"})  # Dask fills the cores, with a task a thread.
    _running[call] = query
    try:
        yield call
    finally:
        del _running[call]


def _solve(query: str, flags: dict[str, str], task: bytes) -> bytes:
    with _worker_call(query, flags) as call:
        return _core.solve_task(call, task)


def _answer_share(
    query: str, flags: dict[str, str], recipe: Recipe, question: Callable[[], _core.Query]
) -> tuple[bytes, list[InputWarning]]:
    with _worker_call(query, flags) as call:
        model = recipe.make(call)
        known = len(call.warnings)  # The caller had these when it made the model.
        return model.query_share(call, question()), call.warnings[known:]


def _abandon(query: str) -> None:
    for call, owner in list(_running.items()):
        if owner == query:
            call.interrupt()


class Dispatcher:
    """Runs the tasks of one query.

    Dask reruns the tasks of a worker that dies. A task that the cluster gives up on is done here,
    so no answer is lost; `failures` then says why.
    """

    def __init__(self, client: Client, call: _core.Call, options: Mapping[str, Option]) -> None:
        self._client: Any = client
        self._call = call
        self._options = options
        self._query = uuid.uuid4().hex
        self._deadline = time.monotonic() + (call.timeout or math.inf)
        self.failures: list[str] = []

    def slots(self) -> int:
        """How many tasks the cluster runs at once."""
        return sum(self._client.nthreads().values())

    def __call__(self, tasks: list[bytes]) -> list[bytes]:
        """Solves hard answers."""
        flags = flags_of({"memory": self._options.get("memory")})
        results = self._run(
            [partial(_solve, self._query, flags, task) for task in tasks],
            lambda i: _core.solve_task(self._call, tasks[i]),
        )
        return [bytes(result or b"") for result in results]

    def answer_in_shares(
        self, model: _core.Model, recipe: Recipe, question: Callable[[], _core.Query]
    ) -> _core.Answers:
        """Has a share answered for each slot, by a model that is made from the recipe."""
        count = max(self.slots(), 1)

        def options(i: int) -> dict[str, Option]:
            left = max((self._deadline - time.monotonic()) * _TIME_FOR_SHARES, 1e-3)
            timeout = left if math.isfinite(left) else None
            return {**self._options, "share": f"{i + 1}/{count}", "timeout": timeout}

        def answer_here(i: int) -> tuple[bytes, list[InputWarning]]:
            with calling(options(i) | {"quiet": True}) as call:
                return model.query_share(call, question()), call.warnings

        tasks = [
            partial(_answer_share, self._query, flags_of(options(i)), recipe, question)
            for i in range(count)
        ]
        results = [result or (b"", []) for result in self._run(tasks, answer_here)]
        said = {str(warning): warning for _, warnings in results for warning in warnings}
        for warning in [] if self._options.get("quiet") else said.values():
            warn(warning)
        return model.gather(self._call, [share for share, _ in results])

    def _run(self, tasks: list[partial[T]], do_here: Callable[[int], T]) -> list[T | None]:
        """The result of each task; None if the call was stopped before it came."""
        futures = [self._client.submit(task, key=f"oddslog-{uuid.uuid4().hex}") for task in tasks]
        try:
            return self._collect(futures, do_here)
        finally:
            with suppress(Exception):  # The cluster may be gone.
                unfinished = not all(future.done() for future in futures)
                self._client.cancel(futures)
                if unfinished:
                    self._client.run(_abandon, self._query, on_error="ignore")

    def _collect(self, futures: list[Any], do_here: Callable[[int], T]) -> list[T | None]:
        results: list[T | None] = [None] * len(futures)
        pending = dict(enumerate(futures))
        last_seen = time.monotonic()
        while pending and not self._stopped():
            deserted = time.monotonic() - last_seen > _PATIENCE_SECONDS
            ready = [i for i, future in pending.items() if future.done() or deserted]
            for i in ready:
                # A timeout means that the result was lost, and is being computed again.
                with suppress(asyncio.TimeoutError):
                    results[i] = self._result(pending[i], partial(do_here, i), deserted)
                    del pending[i]
            if not ready:
                time.sleep(_POLL_SECONDS)
            if time.monotonic() - last_seen > _ROLL_CALL_SECONDS:
                with suppress(Exception):
                    last_seen = time.monotonic() if self.slots() else last_seen
        return results

    def _result(self, future: Any, do_here: Callable[[], T], deserted: bool) -> T | None:
        try:
            if deserted and not future.done():
                raise ConnectionError("it has no workers")
            result: T = future.result(timeout=_PATIENCE_SECONDS)
            return result
        except asyncio.TimeoutError:
            raise
        except (Exception, asyncio.CancelledError) as error:
            self.failures.append(f"{type(error).__name__}: {error}")
        return None if self._stopped() else do_here()

    def _stopped(self) -> bool:
        return self._call.interrupted or time.monotonic() > self._deadline
