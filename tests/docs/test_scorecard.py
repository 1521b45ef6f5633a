"""The scorecard's arithmetic, its store of results, and its page."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from docs.generate import DOCS, markdown
from tests.support import reference
from validation.scorecard import globe, report, store
from validation.scorecard.__main__ import score
from validation.scorecard.trial import QUICK, Score, Trial, within


def test_a_score_is_missed_outside_its_range_or_with_no_value():
    scores = [within("", "", value, 10, 0.25) for value in (7.4, 7.6, 12.4, 12.6, np.nan)] + [
        Score("", "", 3)
    ]
    assert report.is_missed(pd.DataFrame(scores)).tolist() == [True, False, False, True, True, False]


def leave_a_mark(folder, number):
    Path(folder, f"ran{len(list(Path(folder).glob('ran*')))}").touch()
    return number**2


def test_a_job_that_has_run_is_not_run_again(tmp_path):
    for count in (2, 3):
        jobs = [(leave_a_mark, tmp_path, number) for number in range(count)]
        assert store.results(jobs, 1, tmp_path / "kept") == [0, 1, 4][:count]
    assert len(list(tmp_path.glob("ran*"))) == 3


def test_the_sample_of_the_globe_has_its_classes_in_their_shares():
    trial = Trial(reference("globe").parent, "red", "global")
    areas = pd.read_csv(trial.data / "globe" / "by_potential_vegetation.csv")["area_Mkm2"]
    sampled = (
        globe.sample(trial)["pnv_ramankutty"].value_counts(normalize=True).reindex(range(1, 16), fill_value=0)
    )
    assert sampled.to_numpy() == pytest.approx(areas / areas.sum(), abs=0.025)


def test_red_still_meets_its_targets_under_a_host(tmp_path):
    trial = Trial(reference("forests").parent, "red", "global", QUICK)
    scores, _ = score(trial, ["hosted"], 1, tmp_path)
    assert len(scores) == 15
    assert not report.is_missed(scores).any()


def test_the_page_shows_the_kept_results():
    text = (DOCS / "validation.md").read_text("utf-8")
    for tests in report.TABLES.values():
        assert markdown(report.rows(tests)) in text
