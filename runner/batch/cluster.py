"""Running a batch on dask.distributed. Each case travels with its files, so no disk need be shared."""

import logging
import os
import pickle
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Generator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from fem.mesh.readers import MAX_FILE_BYTES
from runner.batch.jobs import Job
from runner.errors import UsageError, optional_module
from runner.outcomes import CaseOutcome

_CONNECT_SECONDS = 15
_POLL_SECONDS = 0.05


def run_on_cluster(
    jobs: Sequence[Job], address: str, announce: Callable[[str], None]
) -> Generator[tuple[Job, CaseOutcome], None, None]:
    """Outcomes as they come. Closing the generator cancels what is left."""
    distributed = optional_module("distributed", "cluster", "--scheduler")
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise UsageError(f"cannot reach the scheduler at {address}; check that it runs there ({error})") from None
    with client:
        if not client.nthreads():
            announce(f"the scheduler at {address} has no worker yet; waiting for one")
        futures = {client.submit(_task, job, _contents(job), pure=False): job for job in jobs}
        while futures:
            time.sleep(_POLL_SECONDS)
            for future in [each for each in futures if each.done() or client.status != "running"]:
                job = futures.pop(future)
                try:
                    outcome = future.result(timeout=None if client.status == "running" else 1)
                except distributed.KilledWorker:
                    outcome = job.failed("every cluster worker that took it died; give the workers more memory")
                except Exception as error:
                    outcome = job.failed(f"the cluster could not run it ({type(error).__name__}: {error})")
                yield job, outcome


def _contents(job: Job) -> dict[str, tuple[str, bytes | None]]:
    """Each named file's base name and bytes. One that cannot be read is reported by the case that needs it."""
    contents: dict[str, tuple[str, bytes | None]] = {}
    for written in job.source.header.files:
        path, data = job.source.locate(written), None
        with suppress(OSError, ValueError):
            data = path.read_bytes() if path.is_file() and path.stat().st_size <= MAX_FILE_BYTES else None
        contents[written] = path.name, data
    return contents


def _task(job: Job, contents: dict[str, tuple[str, bytes | None]]) -> CaseOutcome:
    """Runs on a worker. A child process gives the case a time limit, and keeps its crash from the worker."""
    from distributed import get_worker

    worker: Any = get_worker()
    with tempfile.TemporaryDirectory(dir=worker.local_directory) as folder:
        copies = {
            written: Path(folder, str(index), name) for index, (written, (name, _)) in enumerate(contents.items())
        }
        for written, (_, data) in contents.items():
            if data is not None:
                copies[written].parent.mkdir()
                copies[written].write_bytes(data)
        exchange = Path(folder, "exchange")
        exchange.write_bytes(pickle.dumps(replace(job, source=replace(job.source, copies=copies))))
        command = [sys.executable, "-P", "-m", "runner.batch.child", str(exchange)]
        environment = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", **os.environ}
        deadline, task = time.monotonic() + (job.timeout or float("inf")), worker.state.tasks[worker.get_current_task()]
        with subprocess.Popen(command, stdin=subprocess.PIPE, env=environment) as child:
            while child.poll() is None:
                if time.monotonic() > deadline or task.state == "cancelled":
                    child.kill()
                    return job.timed_out() if job.timeout else job.died(None)
                time.sleep(_POLL_SECONDS)
        return pickle.loads(exchange.read_bytes()) if child.returncode == 0 else job.died(child.returncode)
