"""Score schemes against forests, towers and the globe, and rewrite the scorecard in docs/validation.md.

A scorecard that is stopped carries on where it was, unless the model has changed.
"""

import argparse
from pathlib import Path

import pandas as pd

from bmi_dgvm.schemes import SCHEMES
from validation.scorecard import benchmark, censuses, flux_towers, forc, globe, hosted, report, store
from validation.scorecard.trial import FULL, QUICK, Trial

TESTS = {
    test.__name__.rpartition(".")[2]: test for test in (hosted, benchmark, forc, censuses, flux_towers, globe)
}


def score(trial, tests, workers):
    """A trial's scores, and the table of sites or cells of each test that has one."""
    results = dict(
        zip(tests, store.results_of([TESTS[name].jobs(trial) for name in tests], workers), strict=True)
    )
    scores = pd.DataFrame([row for name in tests for row in TESTS[name].scores(trial, results[name])])
    return scores, {
        name: TESTS[name].table(trial, results[name]) for name in tests if hasattr(TESTS[name], "table")
    }


def main():
    parser = argparse.ArgumentParser("python -m validation.scorecard", description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of reference data")
    parser.add_argument("--scheme", nargs="+", choices=SCHEMES, default=SCHEMES)
    parser.add_argument("--driver", choices=("host", "weather"), help="by default, both")
    parser.add_argument("--set", default="global", choices=("global", "calibrated", "published"))
    parser.add_argument("--test", nargs="+", choices=TESTS, default=TESTS)
    parser.add_argument("--quick", action="store_true", help="fewer cells, plots and years")
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--no-page", action="store_true", help="only print the scores")
    given = parser.parse_args()
    tests = [name for name in given.test if given.driver in (None, TESTS[name].DRIVER)]
    for scheme in given.scheme:
        trial = Trial(given.data.resolve(), scheme, given.set, QUICK if given.quick else FULL)
        scores, tables = score(trial, tests, given.workers)
        print(f"\n{scheme}, {given.set}, {trial.form.name}\n{report.as_text(scores)}", flush=True)
        if not given.no_page:
            report.keep(trial, scores, tables)
    if not given.no_page:
        report.write_page()


if __name__ == "__main__":
    main()
