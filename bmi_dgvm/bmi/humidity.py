"""Humidity that a host gives in one form, while the config gives it in another."""

import numpy as np

from bmi_dgvm.core.variables.air import HUMIDITY
from bmi_dgvm.readers.case import Case
from dgvm_engine.numerics.arrays import Ints


class HostHumidity:
    """The model uses the first form in `HUMIDITY` that it is given, so the config's could hide a host's.

    With a `bmi` section, the host's takes the place of every form of the config's. Without one it warns.
    """

    def __init__(self, case: Case) -> None:
        self._case, self._slots = case, {key: case.inputs.slots[key] for key in HUMIDITY}
        self._count = 0
        """How many values the host had set, of all forms, when they were last looked at."""
        for slot in self._slots.values():
            slot.pass_on = self.notice

    def notice(self, _: slice | Ints | None = None) -> None:
        """Act on the cells in which the host has set a form of humidity."""
        count = sum(int(np.count_nonzero(slot.is_set)) for slot in self._slots.values())
        if count == self._count:
            return
        self._count = count
        if self._case.config.bmi:
            is_set = np.logical_or.reduce([slot.is_set for slot in self._slots.values()])
            for slot in self._slots.values():
                slot.displace(is_set)
        else:
            self._warn_if_hidden()

    def _warn_if_hidden(self) -> None:
        case = self._case
        of_config = next(
            (key for key in HUMIDITY if key in case.inputs.streams or key in case.config.forcing.constant),
            None,
        )
        of_host = next(key for key, slot in self._slots.items() if slot.any_set)
        if of_config and HUMIDITY.index(of_config) < HUMIDITY.index(of_host):
            case.notes.warn(
                "humidity",
                f"the host's {of_host} is not used, because the config gives {of_config}. Set that instead, "
                "or add the section bmi: {} to the config so that the host's takes its place",
            )


def watch_humidity(case: Case) -> None:
    """Attend to the humidity that a host sets from now on, and to any that a saved state has brought."""
    if case.config.driver == "weather":
        HostHumidity(case).notice()
