"""Runs in parallel whose results are kept, so that a scorecard or a fit that is stopped can carry on."""

import hashlib
import logging
import pickle
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from pathlib import Path

ROOT = Path(__file__).parents[2]
KEPT = ROOT / "demo" / "scorecard"


@cache
def model_digest():
    """A hash of all that a result depends on: the model, its parameters and the scorecard."""
    patterns = ("bmi_dgvm/**/*.py", "engine/**/*.py", "cfg/pfts/*.yaml", "validation/scorecard/*.py")
    files = sorted(path for pattern in patterns for path in ROOT.glob(pattern))
    return hashlib.sha256(b"".join(path.read_bytes() for path in files)).hexdigest()


def _result(job, path):
    if not path.exists():
        logging.disable(logging.WARNING)
        function, *arguments = job
        partial = path.with_suffix(".partial")
        partial.write_bytes(pickle.dumps(function(*arguments)))
        partial.replace(path)
    return pickle.loads(path.read_bytes())


@cache
def _pool(workers):
    """One for all the trials of a fit, so that its workers load the kernels and the data once."""
    return ProcessPoolExecutor(workers)


def results(jobs, workers, folder=KEPT):
    """The result of each job, which is a function and its arguments."""
    folder.mkdir(parents=True, exist_ok=True)
    keys = (repr((model_digest(), job[0].__module__, job[0].__name__, job[1:])) for job in jobs)
    paths = [folder / f"{hashlib.sha256(key.encode()).hexdigest()[:24]}.pickle" for key in keys]
    return list(_pool(workers).map(_result, jobs, paths))


def results_of(groups, workers, folder=KEPT):
    """`results` for several lists of jobs, which share the workers."""
    done = iter(results([job for jobs in groups for job in jobs], workers, folder))
    return [[next(done) for _ in jobs] for jobs in groups]
