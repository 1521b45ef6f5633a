"""ED as a `Demography`, for a host to feed."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from dgvm_engine.arrays import Floats
from dgvm_engine.ed import sharing, step
from dgvm_engine.ed.parameters import Pft
from dgvm_engine.ed.report import report
from dgvm_engine.ed.scheme import Ed, Sections
from dgvm_engine.ed.start import SOIL_POOLS
from dgvm_engine.ed.state import Fate, Resolution
from dgvm_engine.host.demography import OUTPUTS, Month
from dgvm_engine.land.atmosphere import SEA_LEVEL_PRESSURE
from dgvm_engine.land.parameters import Site
from dgvm_engine.land.uses import FLOWS
from dgvm_engine.parameters import as_records
from dgvm_engine.scheme import Outputs, Series, values_in
from dgvm_engine.sizes import SIZE_STEP, SIZES


class HostedEd(Ed):
    """Every plant is in full leaf, has no turnover, and may grow at any latitude. There is no fire."""

    own_inputs = tuple(FLOWS)
    fluxes = ("demographic_litter", "removal", "harvest", "capped_area", *list(Fate.__members__)[1:])

    def __init__(
        self,
        pfts: Sequence[Pft],
        sections: Sections,
        sites: Sequence[Site],
        resolution: Resolution,
        threads: int,
    ) -> None:
        free = [
            replace(
                pft, shedding="none", leaf_turnover=0, root_turnover=0, lowest_latitude=0, highest_latitude=90
            )
            for pft in pfts
        ]
        super().__init__(free, sections, sites, resolution, False, 0.0, np.ones(len(sites)), threads)
        leaf = sections.leaf
        shared = {
            "light_extinction": leaf.light_extinction,
            "stomatal_minimum": leaf.stomatal_minimum,
            "stomatal_deficit_scale": leaf.stomatal_deficit_scale * SEA_LEVEL_PRESSURE * 100,
            "co2_compensation": leaf.compensation,
        }
        self.foliage = as_records(pfts, **{key: [float(value)] * len(pfts) for key, value in shared.items()})
        self.deficit_limit = self.foliage["deficit_limit"]

    def gather(self, inputs: Mapping[str, Series], segment: int, seconds: float) -> None:
        for key, slot in zip(FLOWS, step.FLOW_SLOTS, strict=True):
            if len(inputs[key].values):
                self.stands.cells["asked"][:, slot] += values_in(inputs[key], segment)[0] * seconds

    def take_month(self, month: Month) -> None:
        self._clear_tallies()
        self.stands.populations["exposure"] = month.exposure.transpose(2, 0, 1)
        supply = month.supply.T.copy()
        self._over_cells(
            lambda *cells: sharing.take_month(
                self.setup, self.stands, supply, month.years, self._workspace(), *cells
            ),
            days=4,
        )
        if month.ends_year:
            self._end_year()
            for pool in SOIL_POOLS:  # they are the host's
                self.stands.patches[pool] = 0.0

    def census(self) -> Outputs:
        outputs = report(self.setup, self.stands, 1.0)
        outputs = outputs.only((*OUTPUTS, *self.fluxes, "above_ground_carbon", "cohorts", "patches", "area"))
        return outputs._replace(
            **{
                level: {key: values for key, values in getattr(outputs, level).items() if key != "lai"}
                for level in ("by_land_use", "by_patch_age")  # which would not follow the host's phenology
            }
        )

    def carbon_by_size(self) -> Floats:
        stands = self.stands
        is_patch = np.arange(stands.patches.shape[1]) < stands.cells["patches"][:, None]
        counts = stands.patches["cohorts"] * is_patch
        cell, patch, number = np.nonzero(np.arange(stands.cohorts.shape[2]) < counts[..., None])
        cohorts, carbon = stands.cohorts[cell, patch, number], np.zeros((len(self.pfts), SIZES, len(counts)))
        size = np.minimum(cohorts["diameter"] / 100 / SIZE_STEP, SIZES - 1).astype(int)
        plants = stands.patches["area"][cell, patch] * cohorts["density"]
        np.add.at(carbon, (cohorts["pft"], size, cell), plants * (cohorts["active"] + cohorts["structural"]))
        return carbon
