"""SEIB's demography: the trees and grass of every plot, and their saved state."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from dgvm_engine.core.parameters import as_records
from dgvm_engine.core.records import StateTable, dtype_of, fields_of
from dgvm_engine.demography.protocol import Demography, Felled
from dgvm_engine.demography.seib import start, state
from dgvm_engine.demography.seib.crowns import PIXELS_PER_METRE
from dgvm_engine.demography.seib.management import FELLED, cut_trees
from dgvm_engine.demography.seib.neighbours import new_index
from dgvm_engine.demography.seib.parameters import Biome, Pft, Seeds, StandParameters
from dgvm_engine.demography.sizes import CLASS_DIAMETERS, SIZES
from dgvm_engine.disturbance.management import Cut, Felling
from dgvm_engine.numerics.arrays import Floats, Ints, Records
from dgvm_engine.numerics.jit import RepeatedKernels
from dgvm_engine.numerics.randomness import cell_keys, mixed
from dgvm_engine.numerics.threads import PerThread, over_cells
from dgvm_engine.plants.organs import CARBON_FRACTION
from dgvm_engine.scheme import Field
from dgvm_engine.soil.parameters import Sites, site_records
from dgvm_engine.soil.water import start_at_field_capacity

LAYERS = 1520
"""More than the disks under the tallest tree that the parameters allow."""
WORK_PER_THREAD = 8
"""The fewest plot-days that repay waking a thread."""
FIRST_GRASS, FIRST_GRASS_SHARE = 0.1, 0.9
"""The roots, and as much stock, that grass starts with [g m-2], and the first grass's share of the ground."""


class Design(NamedTuple):
    """The size [m] and count of every cell's plots, how often their light is traced [d], and their seed."""

    side: int = 30
    replicates: int = 1
    light_interval: int = 5
    seeds: Seeds = Seeds.unlimited
    only_pft: int = -1
    has_fire: bool = True
    seed: int = 1


class Seib(Demography):
    """Individual trees over a layer of grass, on the replicate plots of each cell."""

    sizes = SIZES

    def __init__(
        self,
        pfts: Sequence[Pft],
        parameters: StandParameters,
        sites: Sites,
        design: Design,
        threads: int = 1,
        **derived: Sequence[float],
    ) -> None:
        """`derived` are further numbers or codes of each PFT, for the kernels."""
        self.pfts, self.design, self._threads = tuple(pfts), design, threads
        self.size_counts = tuple(SIZES if pft.group == "tree" else 1 for pft in pfts)
        usual: dict[str, Sequence[float]] = {
            "is_tree": [pft.group == "tree" for pft in pfts],
            "reserve_per_leaf": [float(pft.stock_per_leaf) for pft in pfts],
            "biome": [Biome[pft.biome] for pft in pfts],
        }
        records = as_records(pfts, **usual | derived), as_records([parameters])
        self.setup = state.Setup(*records, design.side, int(design.seeds), design.only_pft)
        self.stands = _bare_ground(self.setup, _site_records(sites, design))
        self.sow_grass(FIRST_GRASS, FIRST_GRASS_SHARE)
        self.workspaces, self._kernels = PerThread(self._new_workspace), RepeatedKernels()
        self.carbon_per_gram = CARBON_FRACTION / 1000 / design.side**2
        """The kg m-2 that a gram of dry matter on a plot makes."""
        self.codes = {"biome": tuple(Biome.__members__), "dominant": (*(pft.name for pft in pfts), "none")}

    def plant(self, plot: int, stems: start.Stems) -> None:
        """Put measured trees on a bare plot."""
        start.plant(self.setup, self.stands, plot, stems, self.workspaces.get())

    def run(self, entry: Callable[..., None], days: int, *arguments: Any, inputs: object = None) -> None:
        """Call `entry(setup, stands, *arguments, workspace, first, stop)` on all plots, for some days.

        The types of the `arguments` may change only with the run's `inputs`, if any are among them. Crowns
        gain disks only as a month ends, so no call may run on beyond that.
        """
        self._make_room(int(self.stands.plots["disks"].max()))
        plots, shared, work = len(self.stands.plots), (self.setup, self.stands, *arguments), self.workspaces
        call = self._kernels[entry].ready_for(inputs or self, *shared, work.get(), 0, 0)
        threads = min(self._threads, plots * days // WORK_PER_THREAD)
        over_cells(lambda first, stop: call(*shared, work.get(), first, stop), plots, 1, threads)

    def cut(self, cut: Cut, owed: Floats) -> Felling:
        felled = np.zeros(self.stands.populations.shape, FELLED)
        self.run(cut_trees, 1, cut, owed, felled)
        carbon, wood, removed = (
            self.cell_means(felled[key]) * self.carbon_per_gram for key in Felling._fields[:3]
        )
        return Felling(carbon, wood, removed)

    def above_ground_shares(self) -> Floats:
        return np.full(len(self.pfts), self.setup.stand_parameters["above_ground_share"][0])

    def put_back_trees(self, saved: Mapping[str, Floats]) -> None:
        """The random streams run on, so that other trees die the next time."""
        populations, draws = self.stands.populations.copy(), self.stands.plots["draws"].copy()
        self.set_state(saved)
        is_grass = self.setup.pfts["is_tree"] == 0
        self.stands.populations[:, is_grass], self.stands.plots["draws"] = populations[:, is_grass], draws

    def clear_tallies(self) -> None:
        """Start the amounts of every flux from zero."""
        if self.survey:
            self.survey.collect(self.survey.counted)
        self.stands.tallies[:] = self.stands.plot_tallies[:] = 0

    def _make_room(self, disks: int) -> None:
        if disks > (room := self.stands.light.shape[1]):
            light = np.pad(self.stands.light, ((0, 0), (0, disks * 5 // 4 - room)))
            self.stands = self.stands._replace(light=light)

    def _new_workspace(self) -> state.Workspace:
        pixels = (PIXELS_PER_METRE * self.design.side) ** 2
        bins, by_pft = new_index(self.design.side), np.zeros(len(self.pfts))
        diffuse, by_layer = np.zeros((2, LAYERS))
        return state.Workspace(bins, diffuse, by_layer, by_pft, np.zeros(pixels), np.zeros(pixels, np.int64))

    def _parts(self) -> list[tuple[str, tuple[str, ...], StateTable, Records]]:
        living = self.stands.trees[:, : max(1, self.stands.plots["trees"].max())]
        return [
            ("plot", (), state.PLOT, self.stands.plots),
            ("pft", ("pft",), state.POPULATION, self.stands.populations),
            ("tree", ("tree",), state.TREE, living),
        ]

    def by_cell(self, values: Any) -> Any:
        """An array by plot, as (cell, replicate, …). It shares memory with that."""
        return values.reshape(-1, self.design.replicates, *values.shape[1:])

    def get_state(self) -> dict[str, Field]:
        light = self.stands.light[:, : max(1, self.stands.plots["disks"].max())]
        side = Field((), np.array(float(self.design.side)), "m", "Side of a plot")
        disks = Field(("cell", "replicate", "disk"), self.by_cell(light), "1", "Direct light on each disk")
        fields = {"side": side, "light": disks}
        for part, axes, table, records in self._parts():
            fields |= fields_of(part, ("cell", "replicate", *axes), table, self.by_cell(records))
        return fields

    def set_state(self, saved: Mapping[str, Floats]) -> None:
        for name, field in self.get_state().items():
            fixed = [k for k, axis in enumerate(field.axes) if axis not in ("tree", "disk")]
            if name not in saved or any(saved[name].shape[k] != field.values.shape[k] for k in fixed):
                raise ValueError(f"its {name} is missing or has another shape: were the replicates changed?")
        if saved["side"] != self.design.side:
            raise ValueError(f"its plots have a side of {saved['side']:g} m, not {self.design.side} m")
        _check_trees(saved, self.setup)
        self._make_room(max(saved["light"].shape[2], int(saved["plot_disks"].max())))
        self.by_cell(self.stands.light)[:, :, : saved["light"].shape[2]] = saved["light"]
        self.stands.plots["trees"] = saved["plot_trees"].reshape(-1)
        for part, _, table, records in self._parts():
            for name, declared in table.items():
                values = saved[f"{part}_{declared.saved_as or name}"]
                records[name] = values.reshape(-1, *values.shape[2:])[tuple(map(slice, records[name].shape))]

    def fixed_fields(self) -> dict[str, Field]:
        ages = np.arange(float(SIZES)) * state.AGE_STEP
        class_age = Field(("age",), ages, "yr", "Lowest age of each class")
        return {"class_diameter": CLASS_DIAMETERS, "class_age": class_age}

    def sow_grass(self, grams: float, first_share: float) -> None:
        """Divide the ground among the grasses, with so many `grams` of roots and of stock on a m²."""
        populations, area = self.stands.populations, self.design.side**2
        if (grasses := np.flatnonzero(self.setup.pfts["is_tree"] == 0)).size:
            share = first_share if grasses.size > 1 else 1.0
            populations["ground"][:, grasses] = area * (1 - share) / max(grasses.size - 1, 1)
            populations["ground"][:, grasses[0]] = area * share
        populations["root"] = populations["stock"] = grams * populations["ground"]

    def set_grass(self, carbon: Floats) -> None:
        """Give each grass this `carbon` (pft, cell) [kg m-2], in leaf. Trees must then be planted anew."""
        pfts, grass = self.setup.pfts, self.by_cell(self.stands.populations)
        grams = (carbon.T * (1 - pfts["is_tree"]) / self.carbon_per_gram)[:, None]
        grass["leaf"] = grams / (1.0 + pfts["reserve_per_leaf"] + 1.0 / pfts["leaf_per_root"])
        grass["root"] = grass["leaf"] / pfts["leaf_per_root"]
        grass["stock"] = grass["leaf"] * pfts["reserve_per_leaf"]

    def living(self) -> tuple[Ints, Records]:
        """The plot of every living tree, and a copy of those trees."""
        is_alive = np.arange(self.stands.trees.shape[1]) < self.stands.plots["trees"][:, None]
        return is_alive.nonzero()[0], self.stands.trees[is_alive]

    def cell_means(self, values: Floats) -> Floats:
        """Values (plot, …) as their means (…, cell) over the replicates."""
        replicates = self.design.replicates
        means = self.by_cell(values).sum(axis=1) / replicates if replicates > 1 else values
        return means.T if means.ndim < 3 else means.transpose(1, 2, 0)

    def felled(self) -> Felled:
        """What exposure has killed since the tallies were cleared."""
        carbon, wood = (self.cell_means(self.stands.tallies[key]) for key in ("felled", "felled_wood"))
        return Felled(carbon * self.carbon_per_gram, wood * self.carbon_per_gram)


def _check_trees(saved: Mapping[str, Floats], setup: state.Setup) -> None:
    """Kernels index with these, unchecked."""
    counts, listed = saved["plot_trees"], saved["tree_top"].shape[2]
    alive = np.arange(listed) < counts[..., None]
    disks = (saved["tree_top"] - saved["tree_bottom"]) * alive
    limits = {"pft": len(setup.pfts), "bottom": LAYERS - 1, "top": LAYERS - 1, "age": 1e9}
    limits |= dict.fromkeys("xy", setup.side)
    limits |= dict.fromkeys(("crown_x", "crown_y", "radius", "diameter"), setup.side + 1e-9)
    values = {key: saved[f"tree_{key}"][alive] for key in limits}
    is_sound = counts.min() >= 0 and max(counts.max(), 1) <= listed <= setup.side**2
    is_sound &= (disks[alive] > 0).all() and (disks.sum(axis=2) == saved["plot_disks"]).all()
    is_sound &= all(((values[key] >= 0) & (values[key] < most)).all() for key, most in limits.items())
    if not is_sound:
        raise ValueError("its list of trees is damaged")


def _site_records(sites: Sites, design: Design) -> Records:
    records = site_records(sites)[:, None].repeat(design.replicates, axis=1)
    keys = cell_keys(design.seed, np.array([site.random_place or site[:2] for site in sites]))
    records["key"] = mixed(keys[:, None], np.arange(design.replicates, dtype=np.uint64))
    return records.reshape(-1)


def _bare_ground(setup: state.Setup, sites: Records) -> state.Stands:
    """No plants, no litter, and soil at field capacity."""
    count = len(sites)
    plots = np.zeros(count, dtype_of(state.PLOT))
    start_at_field_capacity(plots, sites)
    populations = np.zeros((count, len(setup.pfts)), dtype_of(state.POPULATION))
    populations["in_leaf"] = 1
    trees = np.zeros((count, setup.side**2), dtype_of(state.TREE))
    tallies = np.zeros(populations.shape, state.PFT_TALLY), np.zeros(count, state.PLOT_TALLY)
    return state.Stands(sites, plots, populations, trees, np.zeros((count, 1)), *tallies)
