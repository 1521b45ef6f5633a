"""SEIB as a `Scheme`."""

import threading
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from dgvm_engine.arrays import Floats, Records
from dgvm_engine.land.parameters import Land, Site, Surface, site_records
from dgvm_engine.land.soil_carbon import settle
from dgvm_engine.land.soil_water import DEPTHS
from dgvm_engine.land.weather import Input
from dgvm_engine.parameters import as_records
from dgvm_engine.randomness import cell_keys, mixed
from dgvm_engine.records import Table, dtype_of, fields_of
from dgvm_engine.schedule import DAILY, MONTHLY, YEARLY, Schedule
from dgvm_engine.scheme import Field, Series
from dgvm_engine.seib import planting, state, step
from dgvm_engine.seib.biomes import Biome
from dgvm_engine.seib.crowns import PIXELS_PER_METRE
from dgvm_engine.seib.neighbours import new_index
from dgvm_engine.seib.parameters import Pft, Phenology, Rules, Seeds
from dgvm_engine.seib.phenology import SHORTEST_PHASE
from dgvm_engine.seib.report import report
from dgvm_engine.sizes import CLASS_DIAMETERS, SIZES
from dgvm_engine.threads import over_cells

LAYERS = 1520
"""More than the disks under the tallest tree that the parameters allow."""
WORK_PER_THREAD = 8
"""The fewest plot-days that repay waking a thread."""


class Design(NamedTuple):
    """The plots of every cell."""

    side: int = 30
    replicates: int = 1
    light_interval: int = 5
    seeds: Seeds = Seeds.unlimited
    only_pft: int = -1
    has_fire: bool = True
    seed: int = 1


class Seib:
    """Individual trees and grass, driven by weather."""

    processes = DAILY | MONTHLY | YEARLY
    input_names: tuple[str, ...] = (*Input.__members__, "disturbance", "disturbance_by_size")
    sizes = SIZES

    def __init__(
        self,
        pfts: Sequence[Pft],
        rules: Rules,
        land: Land,
        sites: Sequence[Site],
        design: Design,
        threads: int = 1,
    ) -> None:
        self.pfts, self.design, self._threads = tuple(pfts), design, threads
        self.size_counts = tuple(SIZES if pft.group == "tree" else 1 for pft in pfts)
        kinds = as_records(
            pfts,
            is_tree=[pft.group == "tree" for pft in pfts],
            is_c4=[pft.is_c4 for pft in pfts],
            phenology=[Phenology[pft.phenology] for pft in pfts],
            biome=[Biome[pft.biome] for pft in pfts],
        )
        self.setup = state.Setup(
            kinds,
            as_records([rules]),
            as_records([land], Surface),
            as_records([land]),
            design.side,
            design.light_interval,
            int(design.seeds),
            design.only_pft,
            design.has_fire,
        )
        self.stands = _bare_ground(self.setup, _site_records(sites, design))
        self._workspaces = threading.local()
        codes = {"biome": tuple(Biome.__members__), "dominant": (*(pft.name for pft in pfts), "none")}
        self.outputs = report(self.setup, self.stands, design.replicates, 0.0).copy()._replace(codes=codes)

    def plant(self, plot: int, stems: planting.Stems) -> None:
        """Put measured trees on a bare plot."""
        planting.plant(self.setup, self.stands, plot, stems, self._workspace())

    def advance(self, schedule: Schedule, inputs: Mapping[str, Series], averaged: bool) -> None:
        weather = tuple(inputs[name] for name in Input.__members__)
        given = step.Inputs(weather, inputs["disturbance"], inputs["disturbance_by_size"])
        self.stands.tallies[:] = self.stands.plot_tallies[:] = 0
        seconds, first = float(schedule.seconds.sum()), 0
        month_ends = (np.flatnonzero(schedule.due & MONTHLY) + 1).tolist()
        for stop in dict.fromkeys([*month_ends, len(schedule.due)]) if seconds else ():
            self._run(schedule, given, (first, stop))
            first = stop
        self.outputs.take(report(self.setup, self.stands, self.design.replicates, seconds))

    def _run(self, schedule: Schedule, inputs: step.Inputs, segments: tuple[int, int]) -> None:
        """Crowns gain disks only as a month ends, so this is where their light is given room."""
        self._make_room(int(self.stands.plots["disks"].max()))

        def run(first: int, stop: int) -> None:
            step.advance(self.setup, self.stands, schedule, inputs, self._workspace(), segments, first, stop)

        plots = len(self.stands.plots)
        over_cells(run, plots, 1, min(self._threads, plots * (segments[1] - segments[0]) // WORK_PER_THREAD))

    def _make_room(self, disks: int) -> None:
        if disks > (room := self.stands.light.shape[1]):
            self.stands = self.stands._replace(
                light=np.pad(self.stands.light, ((0, 0), (0, disks * 5 // 4 - room)))
            )

    def _workspace(self) -> step.Workspace:
        if not hasattr(self._workspaces, "own"):
            pixels = (PIXELS_PER_METRE * self.design.side) ** 2
            self._workspaces.own = step.Workspace(
                bins=new_index(self.design.side),
                diffuse=np.zeros(LAYERS),
                by_layer=np.zeros(LAYERS),
                by_pft=np.zeros(len(self.pfts)),
                tops=np.zeros(pixels),
                owners=np.zeros(pixels, np.int64),
            )
        return self._workspaces.own

    def _parts(self) -> list[tuple[str, tuple[str, ...], Table, Records]]:
        living = self.stands.trees[:, : max(1, self.stands.plots["trees"].max())]
        return [
            ("plot", (), state.PLOT, self.stands.plots),
            ("pft", ("pft",), state.POPULATION, self.stands.populations),
            ("tree", ("tree",), state.TREE, living),
        ]

    def _by_cell(self, values: Any) -> Any:
        return values.reshape(-1, self.design.replicates, *values.shape[1:])

    def get_state(self) -> dict[str, Field]:
        light = self.stands.light[:, : max(1, self.stands.plots["disks"].max())]
        fields = {
            "side": Field((), np.array(float(self.design.side)), "m", "Side of a plot"),
            "light": Field(
                ("cell", "replicate", "disk"), self._by_cell(light), "1", "Direct light on each disk"
            ),
        }
        for part, axes, table, records in self._parts():
            fields |= fields_of(part, ("cell", "replicate", *axes), table, self._by_cell(records))
        return fields

    def set_state(self, saved: Mapping[str, Floats]) -> None:
        for name, field in self.get_state().items():
            fixed = [k for k, axis in enumerate(field.axes) if axis not in ("tree", "disk")]
            if name not in saved or [saved[name].shape[k] for k in fixed] != [
                field.values.shape[k] for k in fixed
            ]:
                raise ValueError(f"its {name} is missing or has another shape: were the replicates changed?")
        if saved["side"] != self.design.side:
            raise ValueError(f"its plots have a side of {saved['side']:g} m, not {self.design.side} m")
        _check_trees(saved, self.setup)
        self._make_room(max(saved["light"].shape[2], int(saved["plot_disks"].max())))
        self._by_cell(self.stands.light)[:, :, : saved["light"].shape[2]] = saved["light"]
        self.stands.plots["trees"] = saved["plot_trees"].reshape(-1)
        for part, _, table, records in self._parts():
            for name in table:
                values = saved[f"{part}_{name}"]
                records[name] = values.reshape(-1, *values.shape[2:])[tuple(map(slice, records[name].shape))]

    def settle_soil(self) -> None:
        settle(self.stands.plots, self.setup.decay[0])

    def fixed_fields(self) -> dict[str, Field]:
        ages = np.arange(float(SIZES)) * state.AGE_STEP
        return {
            "class_diameter": CLASS_DIAMETERS,
            "class_age": Field(("age",), ages, "yr", "Lowest age of each class"),
        }


def _check_trees(saved: Mapping[str, Floats], setup: state.Setup) -> None:
    """Kernels index with these, unchecked."""
    counts, listed = saved["plot_trees"], saved["tree_top"].shape[2]
    alive = np.arange(listed) < counts[..., None]
    disks = (saved["tree_top"] - saved["tree_bottom"]) * alive
    limits = {
        "pft": len(setup.kinds),
        "bottom": LAYERS - 1,
        "top": LAYERS - 1,
        "age": 1e9,
        "x": setup.side,
        "y": setup.side,
    }
    limits |= dict.fromkeys(("crown_x", "crown_y", "radius", "diameter"), setup.side + 1e-9)
    is_sound = (
        counts.min() >= 0
        and max(counts.max(), 1) <= listed <= setup.side**2
        and (disks[alive] > 0).all()
        and (disks.sum(axis=2) == saved["plot_disks"]).all()
        and all(
            ((saved[f"tree_{key}"] >= 0) & (saved[f"tree_{key}"] < most))[alive].all()
            for key, most in limits.items()
        )
    )
    if not is_sound:
        raise ValueError("its list of trees is damaged")


def _site_records(sites: Sequence[Site], design: Design) -> Records:
    records = site_records(sites)[:, None].repeat(design.replicates, axis=1)
    keys = cell_keys(design.seed, np.array([site[:2] for site in sites]))
    records["key"] = mixed(keys[:, None], np.arange(design.replicates, dtype=np.uint64))
    return records.reshape(-1)


def _bare_ground(setup: state.Setup, sites: Records) -> step.Stands:
    """No trees, the least grass, no litter, and soil at field capacity."""
    count, kinds, rules, area = len(sites), setup.kinds, setup.rules[0], setup.side**2
    plots = np.zeros(count, dtype_of(state.PLOT))
    plots["water"] = sites["field_capacity"][:, None] * np.array(DEPTHS)
    plots["albedo"] = sites["albedo"]
    populations = np.zeros((count, len(kinds)), dtype_of(state.POPULATION))
    populations["in_leaf"] = kinds["phenology"] == Phenology.evergreen
    populations["phase_days"], populations["last_days_in_leaf"] = SHORTEST_PHASE, 365
    if (grasses := np.flatnonzero(kinds["is_tree"] == 0)).size:
        share = rules["dominant_grass_share"] if grasses.size > 1 else 1.0
        populations["ground"][:, grasses] = area * (1 - share) / max(grasses.size - 1, 1)
        populations["ground"][:, grasses[0]] = area * share
    populations["root"] = populations["stock"] = rules["least_grass"] * populations["ground"]
    trees = np.zeros((count, area), dtype_of(state.TREE))
    tallies = np.zeros(populations.shape, state.PFT_TALLY), np.zeros(count, state.PLOT_TALLY)
    return step.Stands(sites, plots, populations, trees, np.zeros((count, 1)), *tallies)
