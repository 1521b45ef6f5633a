"""The variables of nitrogen."""

from bmi_dgvm.core.variables.variable import FLUX, Variable

_STOCK = "__mass-per-area_density"

NITROGEN = (
    Variable("plant_nitrogen", f"land_vegetation_nitrogen{_STOCK}", "kg m-2", "Nitrogen in plants", "nVeg"),
    Variable(
        "soil_nitrogen",
        f"soil_nitrogen~organic{_STOCK}",
        "kg m-2",
        "Nitrogen in litter and soil organic matter",
        "nOrganic",
    ),
    Variable("mineral_nitrogen", f"soil_nitrogen~mineral{_STOCK}", "kg m-2", "Mineral nitrogen", "nMineral"),
    Variable(
        "nitrogen_input",
        "land_surface_nitrogen_input__mass_flux",
        FLUX,
        "Nitrogen from rain and new seedlings, plus any shortfall if nitrogen is set not to limit",
        "fNInput",
        is_flux=True,
    ),
    Variable(
        "nitrogen_loss",
        "land_surface_nitrogen_loss__mass_flux",
        FLUX,
        "Nitrogen lost to fire, harvest and drainage",
        "fNloss",
        is_flux=True,
    ),
)
