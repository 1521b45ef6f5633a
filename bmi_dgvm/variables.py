"""The registry of variables. The BMI, the output file, input checks and the docs all come from it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from dgvm_engine.scheme import Scheme

Level = Literal["total", "by_pft", "by_size"]
FLUX = "kg m-2 s-1"
MASK = "land_surface~modelled__area_fraction"


@dataclass(frozen=True)
class Variable:
    """One quantity. The scheme decides whether it is an input, an output or both."""

    key: str
    """Its name in the engine and in the config."""
    bmi_name: str
    """With "{}" where the PFT goes, if it has one."""
    units: str
    description: str
    file_name: str = ""
    cf_name: str = ""
    percent_in_file: bool = False
    is_flux: bool = False
    """Whether the output is a mean over the last call."""
    valid: tuple[float, float] = (0.0, math.inf)
    default: float = 0.0
    """What holds until somebody sets the input."""

    @property
    def level(self) -> Level:
        """How finely it is given as an input."""
        if "{}" in self.bmi_name:
            return "by_pft"
        return "by_size" if "~by-pft-and-size" in self.bmi_name else "total"

    @property
    def file_name_by_pft(self) -> str:
        """Its name in the output file where it is on the PFT axis."""
        return "landCoverFrac" if self.file_name == "vegFrac" else f"{self.file_name}_pft"

    def out_of_range(self, value: float, place: str = "") -> str:
        """The message for a value that is refused."""
        low, high = self.valid
        remedy = f"Give it in {self.units}" + (", not per year or per day" if "s-1" in self.units else "")
        return f"{value:g}{place} is outside the valid range, {low:g} to {high:g} {self.units}. {remedy}"


VARIABLES = {
    variable.key: variable
    for variable in (
        Variable(
            "npp",
            "land_vegetation{}_carbon_net-primary-production__mass_flux",
            FLUX,
            "Net primary production",
            "npp",
            "net_primary_productivity_of_biomass_expressed_as_carbon",
            is_flux=True,
            valid=(-1e-5, 1e-5),
        ),
        Variable(
            "local_litter",
            "land_vegetation{}_carbon_litterfall~local__mass_flux",
            FLUX,
            "Litter from the turnover of leaves, roots and wood",
            "fLocalLitter",
            is_flux=True,
            valid=(0.0, 1e-5),
        ),
        Variable(
            "disturbance",
            "land_vegetation{}_disturbance__mortality_rate",
            "s-1",
            "Mortality beyond the baseline; the total is weighted by biomass",
            valid=(0.0, 1e-3),
        ),
        Variable(
            "disturbance_by_size",
            "land_vegetation~by-pft-and-size_disturbance__mortality_rate",
            "s-1",
            "Further mortality in each size class",
            valid=(0.0, 1e-3),
        ),
        Variable(
            "leaf_conductance",
            "land_vegetation{}_leaf_water~vapor__conductance",
            "m s-1",
            "Stomatal conductance of a top leaf; derived from NPP wherever it was never set",
            valid=(0.0, 0.2),
            default=math.nan,
        ),
        Variable(
            "phenology",
            "land_vegetation{}_leaf__phenology_factor",
            "1",
            "Leaf area as a share of that at full leaf",
            valid=(0.0, 1.0),
            default=1.0,
        ),
        Variable(
            "co2",
            "atmosphere_bottom_air_carbon-dioxide__mole_fraction",
            "umol mol-1",
            "CO2 in the air",
            valid=(100.0, 10000.0),
            default=400.0,
        ),
        Variable(
            "air_temperature",
            "atmosphere_bottom_air__temperature",
            "K",
            "Air temperature",
            valid=(170.0, 350.0),
            default=288.15,
        ),
        Variable(
            "relative_humidity",
            "atmosphere_bottom_air_water~vapor__relative_saturation",
            "1",
            "Relative humidity",
            valid=(0.0, 1.1),
            default=0.7,
        ),
        Variable(
            "air_pressure",
            "atmosphere_bottom_air__pressure",
            "Pa",
            "Air pressure",
            valid=(2e4, 1.2e5),
            default=101325.0,
        ),
        Variable(
            "demographic_litter",
            "land_vegetation{}_carbon_litterfall~demographic__mass_flux",
            FLUX,
            "Litter from death, shaded seedlings and the growth of the largest plants",
            "fDemographicLitter",
            is_flux=True,
        ),
        Variable(
            "removal",
            "land_vegetation{}_carbon_removal__mass_flux",
            FLUX,
            "Carbon taken by fire, harvest and grazing",
            "fRemoval",
            is_flux=True,
        ),
        Variable(
            "carbon",
            "land_vegetation{}_carbon__mass-per-area_density",
            "kg m-2",
            "Vegetation carbon, with assimilate not yet spent",
            "cVeg",
            "vegetation_carbon_content",
        ),
        Variable(
            "canopy_fraction",
            "land_vegetation{}_canopy__area_fraction",
            "1",
            "Share of the land covered, seen from above",
            "vegFrac",
            "vegetation_area_fraction",
            percent_in_file=True,
        ),
        Variable(
            "bare_fraction",
            "land_surface~bare__area_fraction",
            "1",
            "Share of the land under no canopy",
            "bareFrac",
            percent_in_file=True,
        ),
        Variable(
            "crown_fraction",
            "land_vegetation{}_crown__area_fraction",
            "1",
            "Summed crown area, which may pass 1",
            "crownFrac",
        ),
        Variable(
            "lai", "land_vegetation{}__leaf-area_index", "m2 m-2", "Leaf area index", "lai", "leaf_area_index"
        ),
        Variable(
            "height",
            "land_vegetation{}_canopy__height",
            "m",
            "Mean height of the canopy",
            "vegHeight",
            "canopy_height",
        ),
        Variable("stems", "land_vegetation{}_stem__number_density", "m-2", "Number of plants", "stemDensity"),
        Variable(
            "conductance",
            "land_vegetation{}_canopy_water~vapor__conductance",
            "m s-1",
            "Canopy conductance to water vapour",
            "canopyConductance",
        ),
        Variable("mask", MASK, "1", "1 in the cells that are modelled, 0 in masked cells such as the sea"),
    )
}


class Exposed(NamedTuple):
    """What a BMI name stands for."""

    variable: Variable
    is_input: bool
    level: Level
    pft: int | None = None
    """The one PFT that the name picks."""

    @property
    def is_stacked(self) -> bool:
        """Whether it holds several values for each cell."""
        return self.level != "total" and self.pft is None


def bmi_names(scheme: Scheme, pfts: Sequence[str]) -> dict[str, Exposed]:
    """Every name that a scheme offers through the BMI."""
    names = {}
    for key, variable in VARIABLES.items():
        is_input, spell = key in scheme.input_names, variable.bmi_name.format
        if key in scheme.outputs.total or key == "mask":
            names[spell("")] = Exposed(variable, False, "total")
        if is_input and variable.level != "by_pft":
            names[spell("")] = Exposed(variable, True, variable.level)
        elif is_input or key in scheme.outputs.by_pft:
            names[spell("~by-pft")] = Exposed(variable, is_input, "by_pft")
            names |= {
                spell(f"~{pft}"): Exposed(variable, is_input, "by_pft", k) for k, pft in enumerate(pfts)
            }
        if key in scheme.outputs.by_size:
            names[spell("~by-pft-and-size")] = Exposed(variable, False, "by_size")
    return names
