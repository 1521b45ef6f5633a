"""The systematic sampling of deaths, against the binomial law that it stands in for."""

from collections import namedtuple

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dgvm_engine.core.records import dtype_of
from dgvm_engine.demography.seib.mortality import dies
from dgvm_engine.demography.seib.state import PLOT

Stand = namedtuple("Stand", "plot site")


def deaths(key, diameters, chances):
    stand = Stand(np.zeros(1, dtype_of(PLOT))[0], np.array([(key,)], [("key", np.uint64)])[0])
    trees = np.array(diameters).astype([("diameter", float)])
    return np.array([dies(stand, tree, own) for tree, own in zip(trees, chances, strict=True)])


@given(st.integers(0, 2**32), st.lists(st.floats(0, 1), min_size=1, max_size=60))
def test_small_and_large_trees_each_have_their_due_count_of_deaths(key, chances):
    diameters, chances = np.resize([0.02, 0.6], len(chances)), np.array(chances)
    dead = deaths(key, diameters, chances)
    for size in (0.02, 0.6):
        assert abs(dead[diameters == size].sum() - chances[diameters == size].sum()) <= 1
    assert dead[chances == 1].all()
    assert not dead[chances == 0].any()


def test_each_tree_keeps_its_own_chance():
    chances, plots = np.array([0.05, 0.3, 0.6, 0.1, 0.9]), 2000
    shares = np.mean([deaths(key, [0.25] * 5, chances) for key in range(plots)], axis=0)
    assert shares == pytest.approx(chances, abs=3.5 * np.sqrt(0.25 / plots))
