"""Runs one case for a cluster worker: replaces the job in a file by its outcome. Ends if its standard input does."""

import os
import pickle
import sys
from pathlib import Path

from runner.batch.pool import exit_when
from runner.execution import execute

if __name__ == "__main__":
    exit_when(lambda: os.read(0, 1))
    exchange = Path(sys.argv[1])
    job = pickle.loads(exchange.read_bytes())
    exchange.write_bytes(pickle.dumps(execute(job.source, job.options)))
