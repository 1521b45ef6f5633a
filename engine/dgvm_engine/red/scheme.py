"""RED as a `Scheme`."""

import threading
from collections.abc import Mapping, Sequence

import numpy as np

from dgvm_engine.arrays import Floats
from dgvm_engine.jit import machine_code
from dgvm_engine.red import step
from dgvm_engine.red.foliage import Air, Foliage
from dgvm_engine.red.parameters import Pft
from dgvm_engine.red.state import CellResults, Inputs, Results, Settings, State
from dgvm_engine.red.traits import tabulate
from dgvm_engine.schedule import MONTHLY, Schedule
from dgvm_engine.scheme import Basis, Field, Outputs, Series
from dgvm_engine.threads import over_cells

TILE = 256
"""Cells taken through a schedule together: few enough for the cache, enough for long runs of memory."""
WORK_PER_THREAD = 2000
"""The fewest cell-segments that repay waking a thread."""

_BY_PFT = ("pft", "cell")
_BY_SIZE = ("pft", "size", "cell")


class Red:
    """Plants in mass classes, driven by a host's NPP and local litter."""

    processes = MONTHLY
    input_names: tuple[str, ...] = Inputs._fields

    def __init__(
        self, pfts: Sequence[Pft], cells: int, basis: Basis, year_seconds: float, threads: int = 1
    ) -> None:
        self.pfts = tuple(pfts)
        self.size_counts = tuple(pft.classes for pft in pfts)
        self.sizes = max(self.size_counts)
        self._cells, self._basis, self._year_seconds, self._threads = cells, int(basis), year_seconds, threads
        self._traits = tabulate(pfts)
        self._workspaces = threading.local()
        self._inputs: Mapping[str, Series] | None = None
        self._waited = 0.0
        self._disturbed = self._disturbed_by_size = self._has_mortality_map = False

        by_pft, by_size = (len(pfts), cells), (len(pfts), self.sizes, cells)
        self._state = State(*(np.zeros(shape) for shape in (by_size, by_pft, by_pft, by_pft, by_size)))
        self._state.stems[:, 0] = [[pft.minimum_cover / pft.seedling_crown_area] for pft in pfts]
        self.set_mortality(None)

        self._results = Results(*(np.zeros((len(pfts) + 1, cells)) for _ in Results._fields))
        self._whole = CellResults(*(np.zeros(cells) for _ in CellResults._fields))
        stacked = self._results._asdict() | {"removal": np.zeros((len(pfts) + 1, cells))}
        self.outputs = Outputs(
            total={name: array[-1] for name, array in stacked.items()} | self._whole._asdict(),
            by_pft={name: array[:-1] for name, array in stacked.items()},
            by_size={"stems": self._state.stems},
        )

    def set_stems(self, stems: Floats) -> None:
        """Plant N_i (pft, size, cell) [m-2]."""
        self._state.stems[:] = stems

    def set_mortality(self, mortality: Floats | None) -> None:
        """Use a map (pft, cell) of baseline mortality [yr-1], or with None each PFT's parameter."""
        self._has_mortality_map = mortality is not None
        self._state.mortality[:] = (
            [[pft.baseline_mortality] for pft in self.pfts] if mortality is None else mortality
        )

    def advance(self, schedule: Schedule, inputs: Mapping[str, Series], averaged: bool) -> None:
        if is_new := inputs is not self._inputs:
            self._inputs, self._given, self._kernel = inputs, Inputs(**inputs), step.advance
            self._disturbed |= len(self._given.disturbance.values) > 0
            self._disturbed_by_size |= len(self._given.disturbance_by_size.values) > 0
        settings = Settings(
            self._basis, self._year_seconds, self._waited, self._disturbed, self._disturbed_by_size, averaged
        )
        shared = self._traits, self._state, settings, schedule, self._given, self._results, self._whole
        if not is_new and self._kernel is step.advance:
            self._kernel = machine_code(step.advance, *shared, self._workspace(), 0, 0)
        worth_waking = self._cells * len(schedule.seconds) // WORK_PER_THREAD
        over_cells(
            lambda first, stop: self._kernel(*shared, self._workspace(), first, stop),
            self._cells, TILE, min(self._threads, worth_waking),
        )  # fmt: skip
        for seconds, due in zip(schedule.seconds.tolist(), schedule.due.tolist(), strict=True):
            self._waited = 0.0 if due & MONTHLY else self._waited + seconds

    def _workspace(self) -> step.Workspace:
        if not hasattr(self._workspaces, "own"):
            gaps, sums = np.empty((len(self.pfts), TILE)), np.empty((4, TILE))
            self._workspaces.own = step.Workspace(
                gaps, sums, Air(*np.empty((3, TILE))), Foliage(*np.empty((3, TILE)))
            )
        return self._workspaces.own

    def get_state(self) -> dict[str, Field]:
        state, fixed = self._state, self.fixed_fields()
        fields = {
            "stems": Field(_BY_SIZE, state.stems, "m-2", "Plants in each mass class"),
            "assimilate": Field(_BY_PFT, state.assimilate, "kg m-2", "Carbon not yet spent, or a deficit"),
            "exposure": Field(_BY_PFT, state.exposure, "1", "Disturbance since the last monthly step"),
            "exposure_by_size": Field(_BY_SIZE, state.exposure_by_size, "1", "The same, by mass class"),
            "waited": Field((), np.array(self._waited), "s", "Time since the last monthly step"),
            "class_mass": fixed["class_mass"],
        }
        return fields | ({"mortality": fixed["mortality"]} if self._has_mortality_map else {})

    def set_state(self, state: Mapping[str, Floats]) -> None:
        expected = {
            name: field.values.shape for name, field in self.get_state().items() if name != "mortality"
        }
        if "mortality" in state:
            expected["mortality"] = self._state.mortality.shape
        for name, shape in expected.items():
            if name not in state or state[name].shape != shape:
                raise ValueError(
                    f"its {name} is missing or has another shape: were the mass classes changed?"
                )
        if not np.allclose(state["class_mass"], self._traits.plant["mass"], rtol=1e-12, atol=0):
            raise ValueError(
                "its mass classes differ: classes, class_ratio and seedling_mass must stay the same"
            )
        for name in ("stems", "exposure", "exposure_by_size", "waited", "mortality"):
            if name in state and (state[name] < 0).any():
                raise ValueError(f"its {name} has negative values")
        self.set_mortality(state.get("mortality"))
        self.set_stems(state["stems"])
        self._state.assimilate[:] = state["assimilate"]
        self._state.exposure[:] = state["exposure"]
        self._state.exposure_by_size[:] = state["exposure_by_size"]
        self._waited = float(state["waited"])
        self._disturbed = bool(state["exposure"].any())
        self._disturbed_by_size = bool(state["exposure_by_size"].any())
        self._inputs = None

    def settle_soil(self) -> None:
        """The soil is the host's."""

    def fixed_fields(self) -> dict[str, Field]:
        mass = self._traits.plant["mass"]
        return {
            "class_mass": Field(
                ("pft", "size"), mass, "kg", "Carbon in one plant; 0 where a PFT has no such class"
            ),
            "mortality": Field(_BY_PFT, self._state.mortality, "yr-1", "Baseline mortality used in the run"),
        }
