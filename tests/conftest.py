import itertools
import json

import pytest
import yaml
from hypothesis import HealthCheck, Phase, settings

from bmi_dgvm import BmiDgvm

settings.register_profile(
    "quick",
    derandomize=True,
    deadline=None,
    max_examples=40,
    database=None,
    phases=[Phase.explicit, Phase.generate],  # shrinking a failure of whole runs takes minutes
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
settings.register_profile("long", settings.get_profile("quick"), derandomize=False, max_examples=10000)
settings.load_profile("quick")


@pytest.fixture
def write_config(tmp_path):
    """Writes a config from its sections, and returns its path."""
    numbers = itertools.count()

    def write(**sections):
        path = tmp_path / f"config{next(numbers)}.yaml"
        path.write_text(yaml.safe_dump(json.loads(json.dumps(sections, default=str))))
        return path

    return write


@pytest.fixture
def start(write_config):
    """Initializes a model. Unless the config has forcing files or says otherwise, a year has 360 days."""
    models = []

    def initialized(**sections):
        if "path" not in sections.get("forcing", {}):
            sections["time"] = {"calendar": "360_day"} | sections.get("time", {})
        model = BmiDgvm()
        model.initialize(str(write_config(**sections)))
        models.append(model)
        return model

    yield initialized
    for model in models:
        model.finalize()
