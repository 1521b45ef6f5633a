"""RED under the weather, as a `Scheme`."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np

from dgvm_engine.arrays import Floats
from dgvm_engine.land.hydrology import water_outputs
from dgvm_engine.land.parameters import Land, Site, Surface, site_records
from dgvm_engine.land.soil_carbon import settle
from dgvm_engine.land.soil_water import DEPTHS
from dgvm_engine.land.weather import Input
from dgvm_engine.parameters import as_records
from dgvm_engine.records import dtype_of, fields_of
from dgvm_engine.red import production
from dgvm_engine.red.parameters import Pft
from dgvm_engine.red.physiology import Physiology
from dgvm_engine.red.scheme import Red
from dgvm_engine.red.state import Inputs
from dgvm_engine.schedule import DAILY, MONTHLY, Schedule
from dgvm_engine.scheme import Basis, Field, Outputs, Series, adopt
from dgvm_engine.threads import over_cells

WORK_PER_THREAD = 200
"""The fewest cell-days that repay waking a thread."""
_DISTURBANCES = ("disturbance", "disturbance_by_size")
_REDS_OWN = ("removal", "carbon", "crown_fraction", "canopy_fraction", "bare_fraction", "stems", "height")


class WeatheredRed:
    """Each day's assimilate goes straight into RED's state, which is otherwise given only disturbance."""

    processes = DAILY | MONTHLY
    input_names: tuple[str, ...] = (*Input.__members__, *_DISTURBANCES)

    def __init__(
        self,
        pfts: Sequence[Pft],
        physiologies: Sequence[Physiology],
        land: Land,
        sites: Sequence[Site],
        year_seconds: float,
        threads: int = 1,
    ) -> None:
        red = self.demography = Red(pfts, len(sites), Basis.CELL, year_seconds, threads)
        self.sizes, self.size_counts, self._threads = red.sizes, red.size_counts, threads
        kinds = as_records(
            physiologies,
            is_tree=[pft.group == "tree" for pft in pfts],
            is_c4=[kind.is_c4 for kind in physiologies],
            stomatal_deficit_scale=[pft.stomatal_deficit_scale / 100 for pft in pfts],
            **{
                key: [float(getattr(pft, key)) for pft in pfts]
                for key in ("light_extinction", "stomatal_minimum", "stomatal_slope", "co2_compensation")
            },
        )
        places, shape = site_records(sites), (len(sites), len(pfts))
        cells = np.zeros(len(sites), dtype_of(production.CELL))
        cells["water"], cells["albedo"] = (
            places["field_capacity"][:, None] * np.array(DEPTHS),
            places["albedo"],
        )
        self._ground = production.Ground(
            kinds,
            as_records([land], Surface),
            as_records([land]),
            places,
            cells,
            np.zeros(shape, dtype_of(production.LEAVES)),
            np.zeros(shape, production.PFT_TALLY),
            np.zeros(len(sites), production.CELL_TALLY),
        )
        plants = red.outputs.by_pft
        self._plants = production.Plants(
            plants["canopy_fraction"], plants["lai"], red.get_state()["assimilate"].values
        )
        unset = Series(np.empty((0, len(pfts), len(sites))), np.zeros(1, np.int64), 0.0)
        self._unset = dict.fromkeys(Inputs._fields, unset) | {"phenology": unset._replace(default=1.0)}
        self.outputs = self._report(0.0).copy()

    def advance(self, schedule: Schedule, inputs: Mapping[str, Series], averaged: bool) -> None:
        self._ground.tallies[:] = self._ground.cell_tallies[:] = 0
        seconds = float(schedule.seconds.sum())
        # A month's last segment goes alone, so that its litter has the same bits in a call of any length.
        ends = np.flatnonzero(schedule.due & MONTHLY).tolist()
        for first, stop in pairwise(sorted({0, *ends, *(end + 1 for end in ends), len(schedule.due)})):
            part = Schedule(
                schedule.seconds[first:stop], schedule.due[first:stop], schedule.season[first:stop]
            )
            self._run(part, {key: own._replace(records=own.records[first:]) for key, own in inputs.items()})
        self.outputs.take(self._report(seconds))

    def _run(self, schedule: Schedule, inputs: Mapping[str, Series]) -> None:
        ground, red, seconds = self._ground, self.demography, schedule.seconds.sum()
        weather = tuple(inputs[name] for name in Input.__members__)
        threads = min(self._threads, len(ground.cells) * len(schedule.due) // WORK_PER_THREAD)
        if seconds:
            over_cells(
                lambda *cells: production.live(ground, self._plants, schedule, weather, *cells),
                len(ground.cells), 1, threads,
            )  # fmt: skip
        red.advance(schedule, self._unset | {key: inputs[key] for key in _DISTURBANCES}, averaged=False)
        if schedule.due[-1] & MONTHLY:
            production.end_month(ground, red.outputs.by_pft["demographic_litter"] * seconds)

    def _report(self, seconds: float) -> Outputs:
        ground, per_second, cells = self._ground, 1.0 / seconds if seconds else 0.0, self._ground.cells
        by_pft = {key: ground.tallies[key] * per_second for key in production.PFT_FLUXES}
        by_pft["npp"] = by_pft["gpp"] - by_pft["respiration"]
        by_pft["lai"] = ground.leaves["leafiness"] * self._plants.full_lai.T
        by_pft["conductance"] = ground.leaves["conductance"]
        total = {key: values.cumsum(axis=1)[:, -1] for key, values in by_pft.items()}
        total |= {key: ground.cell_tallies[key] * per_second for key in production.CELL_FLUXES}
        total |= water_outputs(total, cells["water"])
        total |= {
            "nbp": total["npp"] + total["seed_input"] - total["soil_respiration"],
            "snow": cells["snow"],
            "albedo": cells["albedo"],
            "litter_carbon": cells["litter"],
            "soil_carbon": cells["fast_soil"] + cells["slow_soil"],
            "slow_soil_carbon": cells["slow_soil"],
        }
        plants = self.demography.outputs.only(_REDS_OWN)
        return plants._replace(
            total={**plants.total, **total},
            by_pft={**plants.by_pft, **{key: values.T for key, values in by_pft.items()}},
        )

    def _own_state(self) -> dict[str, Field]:
        cells = fields_of("cell", ("cell",), production.CELL, self._ground.cells)
        return cells | fields_of("pft", ("cell", "pft"), production.LEAVES, self._ground.leaves)

    def get_state(self) -> dict[str, Field]:
        return self.demography.get_state() | self._own_state()

    def set_state(self, state: Mapping[str, Floats]) -> None:
        adopt(self._own_state(), self.demography.set_state, state)

    def settle_soil(self) -> None:
        settle(self._ground.cells, self._ground.decay[0])

    def fixed_fields(self) -> dict[str, Field]:
        return self.demography.fixed_fields()
