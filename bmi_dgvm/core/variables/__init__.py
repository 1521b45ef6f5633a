"""The registry of variables. The BMI, the output file, input checks and the docs all come from it."""

from collections.abc import Collection, Sequence
from typing import Literal, NamedTuple

from bmi_dgvm.core.variables.air import AIR
from bmi_dgvm.core.variables.land import LAND
from bmi_dgvm.core.variables.land_use import HISTORY
from bmi_dgvm.core.variables.management import MANAGEMENT
from bmi_dgvm.core.variables.nitrogen import NITROGEN
from bmi_dgvm.core.variables.surface import SITE_PROPERTIES, STEP_DEPTHS, SURFACE, UPTAKE, VOLUME_FLUXES
from bmi_dgvm.core.variables.survey import SURVEY
from bmi_dgvm.core.variables.variable import CLASS_AXES, SURVEY_AXES, Level, Variable
from bmi_dgvm.core.variables.vegetation import VEGETATION
from dgvm_engine.disturbance.land_use import Use
from dgvm_engine.scheme import Outputs, Scheme

__all__ = ["CLASS_AXES", "SITE_PROPERTIES", "VARIABLES", "Exposed", "Level", "Variable", "bmi_names"]


def _spread(of: Variable) -> Variable:
    name = of.bmi_name.format("").replace("__", "__standard-deviation_of_")
    description = f"Standard deviation of {of.file_name} among replicate plots"
    return Variable(f"{of.key}_spread", name, of.units, description, f"{of.file_name}_spread")


VARIABLES = {
    variable.key: variable
    for variable in (
        *VEGETATION,
        *SURVEY,
        *AIR,
        *LAND,
        *HISTORY,
        *MANAGEMENT,
        *NITROGEN,
        *SURFACE,
        *UPTAKE,
        *VOLUME_FLUXES.values(),
        *STEP_DEPTHS.values(),
    )
}
VARIABLES |= {
    f"{key}_spread": _spread(VARIABLES[key])
    for key in ("carbon", "soil_carbon", "lai", "basal_area", "yearly_gpp")
}


class Exposed(NamedTuple):
    """What a BMI name stands for."""

    variable: Variable
    is_input: bool
    level: Level
    pft: int | None = None
    """The one PFT, land use or layer that the name picks."""
    setting: Literal["site", "parameter", "start"] | None = None
    """What it is, if it is an input that can be set only before the first step."""

    @property
    def is_stacked(self) -> bool:
        """Whether it holds several values for each cell."""
        return self.level != "total" and self.pft is None


def bmi_names(
    scheme: Scheme, outputs: Outputs, pfts: Sequence[str], derived: Collection[str] = ()
) -> dict[str, Exposed]:
    """Every BMI name of a scheme's inputs, of a run's `outputs`, and of the totals `derived` from those."""
    names = {}
    for key, variable in VARIABLES.items():
        is_input, spell = key in scheme.input_names, variable.bmi_name.format
        if key in outputs.total or key in derived or key == "mask":
            names[spell("")] = Exposed(variable, False, "total")
        if is_input and variable.level != "by_pft":
            names[spell("")] = Exposed(variable, True, variable.level)
        elif is_input or key in outputs.by_pft:
            names[spell("~by-pft")] = Exposed(variable, is_input, "by_pft")
            names |= {
                spell(f"~{pft}"): Exposed(variable, is_input, "by_pft", k) for k, pft in enumerate(pfts)
            }
        if key in outputs.by_size:
            names[spell("~by-pft-and-size")] = Exposed(variable, False, "by_size")
        for level, axis in SURVEY_AXES.items():
            if key in outputs.levels()[level]:
                names[spell(f"~by-pft-and-{axis}")] = Exposed(variable, False, level)
        if key in outputs.by_patch_age:
            names[variable.spelled("~by-patch-age")] = Exposed(variable, False, "by_patch_age")
        if key in outputs.by_land_use:
            names[variable.spelled("~by-land-use")] = Exposed(variable, False, "by_land_use")
            names |= {
                variable.spelled(f"~{use.name}-land"): Exposed(variable, False, "by_land_use", use)
                for use in Use
            }
    return names
