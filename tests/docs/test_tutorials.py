"""Each tutorial, from an empty folder to its figure."""

import pytest
from matplotlib.image import imread

from docs.follow import TUTORIALS, follow


@pytest.mark.parametrize("page", TUTORIALS, ids=lambda page: page.stem)
def test_a_tutorial_leads_to_its_figure(page, tmp_path):
    ((shown, made),) = follow(page, tmp_path).items()
    assert imread(made).std() > 0.05
    assert imread(made).shape == imread(shown).shape
