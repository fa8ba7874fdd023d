"""Batches on a real scheduler and workers, started on loopback."""

import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from tests.commands import CHAIN, PLATE, edited, spawn, with_steps, write
from tests.mesh_files import FROM_GMSH
from tests.processes import ENDLESS, assert_gone, start, statuses, wait_for

DASK = str(Path(sys.executable).with_name("dask"))


@pytest.fixture
def cluster(tmp_path_factory):
    """The scheduler's address and two workers, which run in a folder of their own."""
    folder = tmp_path_factory.mktemp("cluster")
    shared = [
        "--host",
        "127.0.0.1",
        "--no-dashboard",
        "--dashboard-address",
        "127.0.0.1:0",
        "--scheduler-file",
        "scheduler.json",
    ]
    worker = ["worker", "--nthreads", "1", "--no-nanny", "--local-directory", ".", *shared]
    processes = [
        subprocess.Popen([DASK, *command], cwd=folder, stderr=subprocess.DEVNULL)
        for command in (["scheduler", "--port", "0", *shared], worker, worker)
    ]
    try:
        file = folder / "scheduler.json"
        wait_for(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        yield json.loads(file.read_text())["address"], [psutil.Process(each.pid) for each in processes[1:]]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def running_case(workers):
    """A worker and the process of the case that it runs."""
    found = [(worker, child) for worker in workers if worker.is_running() for child in worker.children()]
    return next((pair for pair in found if "runner.batch.child" in " ".join(pair[1].cmdline())), None)


def test_the_same_report_with_shipped_files_and_a_worker_killed_mid_run(cluster, tmp_path, monkeypatch):
    address, workers = cluster
    monkeypatch.chdir(tmp_path)  # relative paths lead nowhere on the workers
    shutil.copy(FROM_GMSH / "plate41.msh", tmp_path)
    text = edited(
        PLATE,
        "rectangle: {size: [1, 1.5], divisions: [n, n], cells: QUAD4}",
        "file: plate41.msh",
        "nodes: boundary",
        "nodes: outer edge",
    )
    write(tmp_path, with_steps(text, [], ["{quantity: mass, reference: 234}"]), "mesh.yaml")
    write(tmp_path, edited(text, "id: plate", "id: lost", "plate41", "lost"), "lost.yaml")
    arguments = ["run", "sdls106_c", "sdls03_b", "mesh.yaml", "lost.yaml", "-v"]
    process = start(*arguments, "--scheduler", address, "--export", "out")
    worker, child = wait_for(lambda: running_case(workers))
    worker.kill()
    output, _ = process.communicate(timeout=120)
    assert output == spawn(*arguments).stdout
    assert "4 cases: 3 passed, 0 failed, 1 in error" in output
    assert (tmp_path / "out" / "plate" / "modes.vtu").exists()
    assert_gone(child)


def test_timeouts_and_interrupts_stop_the_case_on_its_worker(cluster, tmp_path):
    address, workers = cluster
    endless = write(tmp_path, ENDLESS, "b.yaml")
    done = spawn("run", write(tmp_path, CHAIN), endless, "--scheduler", address, "--timeout", 10, "--format", "json")
    assert statuses(done.stdout) == ["pass", "error"]
    assert "timed out" in done.stderr
    assert running_case(workers) is None
    process = start("run", endless, "--scheduler", address)
    _, child = wait_for(lambda: running_case(workers))
    os.killpg(process.pid, signal.SIGINT)
    assert "INCOMPLETE" in process.communicate(timeout=60)[0]
    assert_gone(child)
