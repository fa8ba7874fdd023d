"""Timing whole processes."""

import os
import subprocess
import sys
import threading
import time
from dataclasses import dataclass
from pathlib import Path

VCASE = str(Path(sys.executable).with_name("vcase"))
PLATE = Path(__file__).resolve().with_name("plate.yaml")
THREADS = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "NUMBER_OF_CPUS"), "2")


@dataclass(frozen=True)
class Measure:
    seconds: float
    gigabytes: float
    output: str

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s, {self.gigabytes:.2f} GB"


def measure(command: list[str], folder: Path, repeats: int = 1, cap: float = 3600) -> Measure | None:
    """The run of median wall time, with its peak memory. None if a run exceeds `cap` seconds."""
    runs = []
    for _ in range(repeats):
        start = time.perf_counter()
        with (folder / "stdout").open("w") as out, (folder / "stderr").open("w") as err:
            process = subprocess.Popen(command, cwd=folder, stdout=out, stderr=err, env=os.environ | THREADS)
            timer = threading.Timer(cap, process.kill)
            timer.start()
            _, status, usage = os.wait4(process.pid, 0)
            timer.cancel()
        seconds = time.perf_counter() - start
        if seconds >= cap:
            return None
        if status:
            raise SystemExit(f"{' '.join(command)} failed:\n{(folder / 'stderr').read_text()[-2000:]}")
        runs.append(Measure(seconds, usage.ru_maxrss * 1024 / 1e9, (folder / "stdout").read_text()))
    return sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]


def measured(command: list[str], folder: Path, repeats: int = 1) -> Measure:
    result = measure(command, folder, repeats)
    if result is None:
        raise SystemExit(f"{' '.join(command)} did not finish")
    return result


def plate_command(nx: int, ny: int, rise: float = 0.0) -> list[str]:
    return [VCASE, "run", str(PLATE), "--set", f"nx={nx}", "--set", f"ny={ny}", "--set", f"rise={rise}"]


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_header(*names: str) -> None:
    print()
    print_row(*names)
    print_row(*["---"] * len(names))
