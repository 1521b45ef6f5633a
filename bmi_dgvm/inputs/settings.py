"""What a host sets once, before the first step."""

from collections.abc import Mapping
from typing import NamedTuple

from bmi_dgvm.config.schema import Config
from dgvm_engine.numerics.arrays import Floats


class HostSettings(NamedTuple):
    """Soil, elevation and parameters that take the place of the config's."""

    sites: Mapping[str, Floats] = {}
    """Some of `SITE_PROPERTIES` in each cell of the whole domain, with NaN where the config's hold."""
    parameters: Mapping[str, float] = {}
    """By names such as "bet-tr.baseline_mortality": a PFT or a section, and one of its parameters."""

    def over(self, older: "HostSettings") -> "HostSettings":
        """These settings, and any `older` ones that they leave alone."""
        return HostSettings({**older.sites, **self.sites}, {**older.parameters, **self.parameters})

    def in_config(self, config: Config) -> Config:
        """A config with these parameters."""
        values = {word: dict(own) for word, own in config.parameters.items()}
        for name, value in self.parameters.items():
            word, key = name.split(".")
            values.setdefault(word, {})[key] = value
        return config.model_copy(update={"parameters": values})


NO_SETTINGS = HostSettings()
