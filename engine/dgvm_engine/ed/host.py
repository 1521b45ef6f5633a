"""ED under a host, whose carbon the cohorts of each PFT share by the light that they catch."""

from collections.abc import Mapping

import numpy as np

from dgvm_engine.ed import host_carbon
from dgvm_engine.ed.land_use import FLOW_SLOTS
from dgvm_engine.ed.scheme import Ed
from dgvm_engine.ed.start import SOIL_POOLS
from dgvm_engine.host.account import Felled, Month, MonthlyPlants
from dgvm_engine.land.air import SEA_LEVEL_PRESSURE
from dgvm_engine.land.land_use import FLOWS, REMOVALS
from dgvm_engine.land.products import PRODUCT_FLUXES
from dgvm_engine.numerics.arrays import Floats
from dgvm_engine.scheme import Outputs, PerInputs, Series, values_in
from dgvm_engine.sizes import CLASS_MIDDLES, SIZE_STEP, SIZES


class EdByMonth(MonthlyPlants[Ed]):
    """Cohorts on patches that are handed their carbon. There is land use, but no fire."""

    more_inputs: tuple[str, ...] = tuple(FLOWS)

    def __init__(self, demography: Ed, fluxes: tuple[str, ...] = ()) -> None:
        leaf, pfts = demography.setup.leaves[0], demography.pfts
        shared = {
            "light_extinction": leaf["light_extinction"],
            "stomatal_minimum": leaf["stomatal_minimum"],
            "stomatal_deficit_scale": leaf["stomatal_deficit_scale"] * SEA_LEVEL_PRESSURE,
            "co2_compensation": leaf["compensation"],
        }
        derived = {key: [float(value)] * len(pfts) for key, value in shared.items()}
        fluxes = (
            "harvest",
            "capped_area",
            *REMOVALS,
            *(PRODUCT_FLUXES if demography.products else ()),
            *fluxes,
        )
        super().__init__(demography, pfts, demography.setup.is_global, fluxes, **derived)
        self._flows = PerInputs(
            lambda inputs: [
                (inputs[key], slot)
                for key, slot in zip(FLOWS, FLOW_SLOTS, strict=True)
                if len(inputs[key].values)
            ]
        )

    def gather_more(self, inputs: Mapping[str, Series], seconds: Floats, segments: tuple[int, int]) -> None:
        for series, slot in self._flows(inputs):
            for segment in range(*segments):
                self.demography.stands.cells["asked"][:, slot] += (
                    values_in(series, segment)[0] * seconds[segment]
                )

    def take_month(self, month: Month) -> None:
        self.demography.clear_tallies()
        self.grow(month)
        for pool in (*SOIL_POOLS, "passive") if month.ends_year else ():  # they are the host's
            self.demography.stands.patches[pool] = 0.0

    def grow(self, month: Month) -> None:
        """Take the monthly step and, if it is due, the yearly one."""
        ed = self.demography
        ed.stands.populations["exposure"] = month.exposure.transpose(2, 0, 1)
        ed.stands.seeding[:], ed.stands.survival[:] = month.seeding.T, month.survival.T
        ed.run(host_carbon.take_month, 4, month.supply.T.copy(), month.years)
        if month.ends_year:
            ed.end_year()

    def census(self) -> Outputs:
        wanted = (*self.reported, "above_ground_carbon", "cohorts", "patches", "area", "product_carbon")
        outputs = self.demography.report(1.0).only(wanted)
        return outputs._replace(
            **{
                level: {key: values for key, values in getattr(outputs, level).items() if key != "lai"}
                for level in ("by_land_use", "by_patch_age")  # which would not follow the host's phenology
            }
        )

    def carbon_by_size(self) -> Floats:
        stands = self.demography.stands
        is_patch = np.arange(stands.patches.shape[1]) < stands.cells["patches"][:, None]
        counts = stands.patches["cohorts"] * is_patch
        cell, patch, number = np.nonzero(np.arange(stands.cohorts.shape[2]) < counts[..., None])
        cohorts, carbon = (
            stands.cohorts[cell, patch, number],
            np.zeros((len(self.pfts), SIZES, len(counts))),
        )
        size = np.minimum(cohorts["diameter"] / 100 / SIZE_STEP, SIZES - 1).astype(int)
        plants = stands.patches["area"][cell, patch] * cohorts["density"]
        np.add.at(carbon, (cohorts["pft"], size, cell), plants * (cohorts["active"] + cohorts["structural"]))
        return carbon

    def felled(self) -> Felled:
        return Felled(
            *(self.demography.stands.tallies[key].transpose(1, 2, 0) for key in ("felled", "felled_wood"))
        )

    def class_heights(self) -> Floats:
        pfts = self.pfts[:, None]
        return (
            pfts["height_scale"]
            * np.minimum(100 * CLASS_MIDDLES, pfts["mature_diameter"]) ** pfts["height_exponent"]
        )
