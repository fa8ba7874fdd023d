"""Running each case in a process of its own, a few at a time."""

import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass
from multiprocessing.connection import Connection, wait
from typing import Any

from threadpoolctl import threadpool_info, threadpool_limits

from runner.batch.jobs import Job, deferring_signals, usable_cores
from runner.case.case import preload
from runner.execution import execute
from runner.outcomes import CaseOutcome


@dataclass(frozen=True)
class _Worker:
    job: Job
    process: Any
    deadline: float

    def stop(self) -> None:
        self.process.kill()
        self.process.join()


def exit_when(waiting: Callable[[], object]) -> None:
    """End this process as soon as `waiting` returns, so that it cannot outlive the one that started it."""

    def watch() -> None:
        waiting()
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _work(job: Job, threads: int, connection: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    parent: Any = multiprocessing.parent_process()
    exit_when(lambda: wait([parent.sentinel]))
    with threadpool_limits(min([threads, *(each["num_threads"] for each in threadpool_info())])):
        connection.send(execute(job.source, job.options, lambda *step: connection.send(step)))


def run_in_processes(
    jobs: Sequence[Job], workers: int, on_step: Callable[..., None]
) -> Generator[tuple[Job, CaseOutcome], None, None]:
    """Outcomes as they come. Closing the generator kills the workers that are left."""
    context: Any = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    waiting, workers = list(jobs[::-1]), min(workers, len(jobs))
    if context.get_start_method() == "fork" and len(jobs) > 3 * workers:
        preload()
    running: dict[Any, _Worker] = {}
    try:
        while waiting or running:
            while waiting and len(running) < workers:
                job, (receiver, sender) = waiting.pop(), context.Pipe(duplex=False)
                process = context.Process(
                    target=_work, args=(job, max(1, usable_cores() // workers), sender), daemon=True
                )
                with deferring_signals():
                    process.start()
                    running[receiver] = _Worker(job, process, time.monotonic() + (job.timeout or float("inf")))
                sender.close()
            patience = min(min(worker.deadline for worker in running.values()) - time.monotonic(), 3600)
            ready = wait(list(running), max(patience, 0))
            for receiver, worker in list(running.items()):
                message = _receive(receiver, worker) if receiver in ready else None
                if isinstance(message, tuple):
                    on_step(*message)
                elif message is not None or time.monotonic() > worker.deadline:
                    running.pop(receiver).stop()
                    receiver.close()
                    yield worker.job, message or worker.job.timed_out()
    finally:
        for worker in running.values():
            worker.stop()


def _receive(receiver: Connection, worker: _Worker) -> Any:
    try:
        return receiver.recv()
    except (EOFError, OSError):
        worker.process.join()
        return worker.job.died(worker.process.exitcode)
