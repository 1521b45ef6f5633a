"""RED's demography: the mass classes of every PFT and cell, and their saved state."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from dgvm_engine.core.schedule import MONTHLY, Schedule
from dgvm_engine.demography.layers import LAYERS
from dgvm_engine.demography.protocol import Demography
from dgvm_engine.demography.red.allometry import tabulate
from dgvm_engine.demography.red.diameters import share_from
from dgvm_engine.demography.red.parameters import GROUPS, Pft
from dgvm_engine.demography.red.state import (
    CellCensus,
    Census,
    Counts,
    Settings,
    Stands,
    State,
    Uses,
    Workspace,
)
from dgvm_engine.demography.red.viability import least_assimilate
from dgvm_engine.disturbance.land_use import UNPLANTABLE
from dgvm_engine.disturbance.management import Cut, Felling
from dgvm_engine.numerics.arrays import Floats, Ints, ratio, row_sum
from dgvm_engine.numerics.threads import PerThread, over_cells
from dgvm_engine.plants.mortality import CAUSES, Cause
from dgvm_engine.scheme import Field, Outputs, Series, stacked_outputs

TILE = 256
"""Cells taken through a schedule together: few enough for the cache, enough for long runs of memory."""
WORK_PER_THREAD = 2000
"""The fewest cell-segments that repay waking a thread."""

_BY_PFT = ("pft", "cell")
_BY_SIZE = ("pft", "size", "cell")


class Red(Demography):
    """Plants in mass classes. A driver adds their assimilate to `stands.state`, and takes their steps."""

    uses: Uses | None = None
    """The stands of each land use, if the land is divided."""

    def __init__(self, pfts: Sequence[Pft], cells: int, year_seconds: float, threads: int = 1) -> None:
        self.pfts = tuple(pfts)
        self.size_counts = tuple(pft.classes for pft in pfts)
        self.sizes = max(self.size_counts)
        self._cells, self._year_seconds, self._threads = cells, year_seconds, threads
        self._traits = tabulate(pfts)
        rows = len(pfts), 3, len(GROUPS) * LAYERS + 1
        self.workspaces = PerThread(lambda: Workspace(*(np.empty((count, TILE)) for count in rows)))
        self._waited = 0.0
        self._disturbed = self._disturbed_by_size = self.has_mortality_map = False

        by_pft, by_size = (len(pfts), cells), (len(pfts), self.sizes, cells)
        shapes = by_size, by_pft, by_pft, by_pft, by_size, (cells,), (0, cells)
        self._state = State._make([*map(np.zeros, shapes), None])
        self._state.room[:] = 1.0
        self.unplantable, self._has_unplantable = np.zeros((len(UNPLANTABLE), cells)), False
        self._state.stems[:, 0] = [[pft.minimum_cover / pft.seedling_crown_area] for pft in pfts]
        self.set_mortality(None)

        census = Census(*(np.zeros((len(pfts) + 1, cells)) for _ in Census._fields))
        whole = CellCensus(*(np.zeros(cells) for _ in CellCensus._fields))
        self.stands = Stands(self._traits, self._state, census, whole)
        self.outputs = stacked_outputs(census._asdict() | {"removal": np.zeros((len(pfts) + 1, cells))})
        self.outputs = self.outputs.joined(Outputs(whole._asdict(), {}, {"stems": self._state.stems}))

    def set_stems(self, stems: Floats) -> None:
        """Replace the plants in every mass class, N_i (pft, size, cell) [m-2]."""
        self._state.stems[:] = stems

    def set_mortality(self, mortality: Floats | None) -> None:
        """Use a map (pft, cell) of baseline mortality [yr-1], or with None each PFT's parameter."""
        self.has_mortality_map = mortality is not None
        usual = [[pft.baseline_mortality] for pft in self.pfts]
        self._state.mortality[:] = usual if mortality is None else mortality

    @property
    def crown_scale(self) -> Floats:
        """The factor (pft, cell) on the crown area of a plant of a given mass."""
        return (
            self._state.crown_scale if self._state.crown_scale.size else np.ones_like(self._state.mortality)
        )

    def set_crown_scale(self, scale: Floats | None) -> None:
        """Multiply each PFT's crown areas by a map (pft, cell), or with None use its parameters' alone."""
        self._replace_state(
            crown_scale=np.zeros((0, self._cells)) if scale is None else np.array(scale, order="C")
        )

    def _replace_state(self, **arrays: Any) -> None:
        self._state = self._state._replace(**arrays)
        self.stands = self.stands._replace(state=self._state)

    def set_unplantable(self, shares: Floats | None) -> None:
        """Keep plants off these shares (kind, cell) of the land, or with None off none. No plant is moved."""
        self._has_unplantable = shares is not None
        self.unplantable[:] = 0.0 if shares is None else shares
        self._state.room[:] = np.maximum(1.0 - row_sum(self.unplantable), 0.0)

    def divide(self, areas: Floats, unplantable: Floats | None) -> None:
        """Start with these `areas` (use, cell) and `unplantable` shares. The plants keep their density."""
        before = self._state.room.copy()
        self.set_unplantable(unplantable)
        self._state.stems[:] *= ratio(self._state.room, before)

    def cut(self, cut: Cut, owed: Floats) -> Felling:
        """A class that lies across one of the cut's diameters is cut for its share within them."""
        stems, counts, felled = self._state.stems, self._state.counts, np.zeros_like(self._state.stems)
        for k, pft in enumerate(self.pfts):
            named = share_from(pft, cut.least_diameter[k]) - share_from(pft, cut.most_diameter[k])
            share = np.maximum(named, 0.0) * cut.felled_share[k] * (pft.group != "grass")
            felled[k, : pft.classes] = stems[k, : pft.classes] * share
        stems -= felled
        carbon = row_sum((felled * self._traits.plant["mass"][..., None]).swapaxes(0, 1))
        if counts:
            counts.deaths[:] += felled
            counts.dead[:, Cause.land_use] += carbon
        wood = (1.0 - owed) * carbon * np.array([[pft.wood_share] for pft in self.pfts])
        return Felling(carbon, wood, wood * cut.removed_share * self.above_ground_shares()[:, None])

    def above_ground_shares(self) -> Floats:
        return np.array([pft.above_ground_share for pft in self.pfts])

    def put_back_trees(self, state: Mapping[str, Floats]) -> None:
        is_grass = np.array([pft.group == "grass" for pft in self.pfts])[:, None, None]
        now = {name: own for name, own in self.get_state().items() if name.endswith("stems")}
        self.set_state(
            {**state}
            | {
                name: np.where(is_grass if "pft" in own.axes else True, own.values, state[name])
                for name, own in now.items()
            }
        )

    def settings_for(self, schedule: Schedule, inputs: Mapping[str, Series]) -> Settings:
        """The switches for a kernel that is to run through a schedule, whose time then counts as gone."""
        self._disturbed |= len(inputs["disturbance"].values) > 0
        self._disturbed_by_size |= len(inputs["disturbance_by_size"].values) > 0
        settings = Settings(self._year_seconds, self._waited, self._disturbed, self._disturbed_by_size)
        for seconds, due in zip(schedule.seconds.tolist(), schedule.due.tolist(), strict=True):
            self._waited += seconds
            if due & MONTHLY:
                if self.survey:
                    self.survey.counted.years[...] += self._waited / self._year_seconds
                self._waited = 0.0
        return settings

    def over_cells(self, work: Callable[[int, int], None], segments: int) -> None:
        """Call `work(first, stop)` on whole tiles, with as many threads as so many segments repay."""
        over_cells(work, self._cells, TILE, min(self._threads, self._cells * segments // WORK_PER_THREAD))

    def get_state(self) -> dict[str, Field]:
        state, fixed = self._state, self.fixed_fields()
        since = "since the last monthly step"
        fields = {
            "stems": Field(_BY_SIZE, state.stems, "m-2", "Plants in each mass class"),
            "assimilate": Field(_BY_PFT, state.assimilate, "kg m-2", "Carbon not yet spent, or a deficit"),
            "exposure": Field(_BY_PFT, state.exposure, "1", f"Disturbance {since}"),
            "exposure_by_size": Field(
                _BY_SIZE, state.exposure_by_size, "1", f"Disturbance {since}, by mass class"
            ),
            "waited": Field((), np.array(self._waited), "s", f"Time {since}"),
            "class_mass": fixed["class_mass"],
        }
        if self._has_unplantable:
            axes, meaning = ("unplantable", "cell"), f"Share of the land that is {', '.join(UNPLANTABLE)}"
            fields["unplantable_share"] = Field(axes, self.unplantable, "1", meaning)
        maps = {"mortality": self.has_mortality_map, "crown_scale": "crown_scale" in fixed}
        return fields | {name: fixed[name] for name, is_set in maps.items() if is_set}

    def set_state(self, state: Mapping[str, Floats]) -> None:
        if "use_area" in state and not self.uses:
            raise ValueError("it has land use, and this run has none. Add land_use: {} to the config")
        optional = dict.fromkeys(("mortality", "crown_scale"), self._state.mortality.shape)
        optional["unplantable_share"] = self.unplantable.shape
        expected = {name: field.values.shape for name, field in Red.get_state(self).items()} | optional
        expected = {name: shape for name, shape in expected.items() if name in state or name not in optional}
        for name, shape in expected.items():
            if name not in state or state[name].shape != shape:
                raise ValueError(
                    f"its {name} is missing or has another shape: were the mass classes changed?"
                )
        if not np.allclose(state["class_mass"], self._traits.plant["mass"], rtol=1e-12, atol=0):
            raise ValueError(
                "its mass classes differ: classes, class_ratio and seedling_mass must stay the same"
            )
        for name in ("stems", "exposure", "exposure_by_size", "waited", *optional):
            if name in state and (state[name] < 0).any():
                raise ValueError(f"its {name} has negative values")
        self.set_mortality(state.get("mortality"))
        self.set_crown_scale(state.get("crown_scale"))
        self.set_unplantable(state.get("unplantable_share"))
        self.set_stems(state["stems"])
        self._state.assimilate[:] = state["assimilate"]
        self._state.exposure[:] = state["exposure"]
        self._state.exposure_by_size[:] = state["exposure_by_size"]
        self._waited = float(state["waited"])
        self._disturbed = bool(state["exposure"].any())
        self._disturbed_by_size = bool(state["exposure_by_size"].any())

    def least_assimilate(self, seed_rains: Sequence[Floats | float]) -> Floats:
        """What each PFT needs, with its seed from outside. A map of mortality was made to suit: then none."""
        needs = [least_assimilate(pft, rain) for pft, rain in zip(self.pfts, seed_rains, strict=True)]
        return np.zeros(len(needs)) if self.has_mortality_map else np.array(needs)

    def unplantable_fields(self) -> dict[str, Field]:
        """The land of each unplantable kind as it now is, for the output, if any has been set."""
        kinds = zip(UNPLANTABLE, 100 * self.unplantable, strict=True) if self._has_unplantable else ()
        meaning = "Share of the land that is {}, at the end"
        return {f"{kind}Frac": Field(("cell",), shares, "%", meaning.format(kind)) for kind, shares in kinds}

    def fixed_fields(self) -> dict[str, Field]:
        mass = self._traits.plant["mass"]
        masses = Field(("pft", "size"), mass, "kg", "Carbon in one plant; 0 where a PFT has no such class")
        mortality = Field(_BY_PFT, self._state.mortality, "yr-1", "Baseline mortality used in the run")
        scale = Field(_BY_PFT, self.crown_scale, "1", "Crown area of a plant, over that of its parameters")
        fields = {"class_mass": masses, "mortality": mortality}
        return fields | ({"crown_scale": scale} if self._state.crown_scale.size else {})

    def start_counting(self) -> list[tuple[Ints, Counts]]:
        """Have the kernels count for a survey. Returns each stand's PFTs, with its counts."""
        pfts, _, cells = shape = self._state.stems.shape
        counts = Counts._make(
            [*np.zeros((4, *shape)), np.zeros((pfts, cells)), np.zeros((pfts, CAUSES, cells))]
        )
        self._replace_state(counts=counts)
        return [(np.arange(pfts), counts)]
