"""Score schemes against forests, towers and the globe, and rewrite the scorecard in docs/validation.md.

A scorecard that is stopped carries on where it was, unless the model has changed.
"""

import argparse
from pathlib import Path

import pandas as pd

from bmi_dgvm.schemes import SCHEMES
from validation.scorecard import (
    benchmark,
    censuses,
    clearing,
    co2,
    drought,
    figures,
    flux_towers,
    forc,
    generated,
    globe,
    hindcasts,
    hosted,
    old_growth,
    paracou,
    report,
    starvation,
    store,
)
from validation.scorecard.trial import FULL, QUICK, Trial

CHANGE = clearing, drought, starvation, co2, generated
TESTS = {
    test.__name__.rpartition(".")[2]: test
    for test in (
        hosted,
        benchmark,
        forc,
        hindcasts,
        censuses,
        paracou,
        old_growth,
        flux_towers,
        globe,
        *CHANGE,
    )
}


def score(trial, tests, workers, folder=store.KEPT):
    """A trial's scores, and for each test its table of sites or cells or, if it has none, its results."""
    results = dict(
        zip(
            tests, store.results_of([TESTS[name].jobs(trial) for name in tests], workers, folder), strict=True
        )
    )
    scores = pd.DataFrame([row for name in tests for row in TESTS[name].scores(trial, results[name])])
    tables = {
        name: TESTS[name].table(trial, results[name]) for name in tests if hasattr(TESTS[name], "table")
    }
    return scores, results | tables


def draw(data, found):
    """Redraw the figures from what was `found` in every test, by scheme."""
    by_test = {name: {scheme: tables[name] for scheme, tables in found.items()} for name in TESTS}
    figures.draw_towers(by_test["flux_towers"])
    figures.draw_regrowth(data, by_test["hosted"], by_test["benchmark"])
    figures.draw_stands(by_test["hindcasts"])
    figures.draw_globe(data, by_test["globe"])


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
    data, found = given.data.resolve(), {}
    for scheme in given.scheme:
        trial = Trial(data, scheme, given.set, QUICK if given.quick else FULL)
        scores, found[scheme] = score(trial, tests, given.workers)
        print(f"\n{scheme}, {given.set}, {trial.form.name}\n{report.as_text(scores)}", flush=True)
        if not given.no_page:
            report.keep(trial, scores, found[scheme])
    if not given.no_page:
        report.write_page()
        if (given.set, given.quick, len(found), len(tests)) == ("global", False, len(SCHEMES), len(TESTS)):
            draw(data, found)


if __name__ == "__main__":
    main()
