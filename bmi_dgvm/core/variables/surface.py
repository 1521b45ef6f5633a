"""The variables by which a land-surface or hydrology model takes our vegetation, and gives us its soil."""

import math

from bmi_dgvm.core.variables.variable import FLUX, Variable

SURFACE = (
    Variable(
        "surface_conductance",
        "land_surface_water~vapor__conductance",
        "m s-1",
        "Conductance of the canopy and the soil together to water vapour",
        "surfaceConductance",
    ),
    Variable(
        "roughness_length",
        "land_surface__roughness_length",
        "m",
        "Roughness length for momentum",
        "z0",
        "surface_roughness_length",
    ),
    Variable(
        "displacement_height",
        "land_surface__displacement_height",
        "m",
        "Zero-plane displacement",
        "displacement",
    ),
    Variable(
        "root_depth",
        "land_vegetation_root__depth",
        "m",
        "Mean rooting depth over the land, with bare ground as 0; neither CMIP's greatest depth nor "
        "JULES's e-folding rootd_ft",
        "rootd",
        "root_depth",
    ),
    Variable(
        "canopy_capacity",
        "land_vegetation_canopy_water__storage_capacity",
        "kg m-2",
        "Water that the leaves can hold",
        "canopyCapacity",
    ),
)

UPTAKE = tuple(
    Variable(
        f"uptake_{k}",
        f"soil_layer~{name}_water_root-uptake__mass_flux",
        FLUX,
        f"Water that roots take from {depths} m",
        f"rootUptake{k}",
        is_flux=True,
    )
    for k, name, depths in ((1, "top", "0 to 0.5"), (2, "middle", "0.5 to 1.5"), (3, "bottom", "1.5 to 3"))
)

VOLUME_FLUXES = {
    of: Variable(f"{of}_volume", name, "m s-1", f"{meaning}, as a depth of liquid water")
    for of, name, meaning in (
        ("evapotranspiration", "land_surface_water_evapotranspiration__volume_flux", "Evapotranspiration"),
        ("transpiration", "land_vegetation_canopy_water_transpiration__volume_flux", "Transpiration"),
        (
            "interception",
            "land_vegetation_canopy_water_interception__volume_flux",
            "Evaporation from wet leaves",
        ),
        ("evaporation", "land_surface_soil_water_evaporation__volume_flux", "Evaporation from the soil"),
        ("runoff", "land_surface_water_runoff__volume_flux", "Surface runoff and drainage"),
        ("surface_runoff", "land_surface_water_runoff~surface__volume_flux", "Surface runoff"),
        ("host_water", "soil_water~imposed__volume_flux", "Water added to match the host's soil moisture"),
    )
}
"""By the key of the mass flux that each restates."""
STEP_DEPTHS = {
    of: Variable(
        f"{of}_depth",
        flux.bmi_name.replace("__volume_flux", "__time_integral_of_volume_flux"),
        "m",
        f"{flux.description} in the last call",
    )
    for of, flux in VOLUME_FLUXES.items()
}
"""The same as amounts, likewise."""

LAYER_UPTAKE = Variable(
    "layer_uptake",
    "soil{}_water_root-uptake__mass_flux",
    FLUX,
    "Water that roots take from each of the host's layers",
)
LAYER_UPTAKE_VOLUME = Variable(
    "layer_uptake_volume",
    "soil{}_water_root-uptake__volume_flux",
    "m s-1",
    "Root uptake from each of the host's layers, as a depth of liquid water",
)

RELAYED = {
    variable.key: variable
    for variable in (
        Variable(
            "layer_moisture",
            "soil{}_water__volume_fraction",
            "m3 m-3",
            "The host's water content in each of its layers",
            valid=(0.0, 1.0),
            default=math.nan,
        ),
        Variable(
            "precipitation_depth",
            "atmosphere_water_precipitation__leq_volume_flux",
            "m s-1",
            "Rain and snow, as a depth of liquid water",
            valid=(0.0, 1e-4),
            default=math.nan,
        ),
        *(
            Variable(
                f"wind_{axis}",
                f"land_surface_wind__{axis}_component_of_velocity",
                "m s-1",
                f"Wind towards the {side}, which sets the speed together with the other component",
                valid=(-70.0, 70.0),
                default=math.nan,
            )
            for axis, side in (("x", "east"), ("y", "north"))
        ),
    )
}
"""Inputs that only a host gives, and that are passed on in another form."""

_VALID = {"m": (-500.0, 9000.0), "mm": (10.0, 2000.0)}
SITE_PROPERTIES = {
    key: Variable(key, name, units, meaning, valid=_VALID.get(units, (0.0, 1.0)))
    for key, name, units, meaning in (
        ("elevation", "land_surface__elevation", "m", "Height above the sea"),
        ("saturation", "soil_water__saturated_volume_fraction", "m3 m-3", "Water content at saturation"),
        ("field_capacity", "soil_water__field-capacity_volume_fraction", "m3 m-3", "Field capacity"),
        ("wilting_point", "soil_water__wilting-point_volume_fraction", "m3 m-3", "Wilting point"),
        (
            "matrix_point",
            "soil_water__matrix-point_volume_fraction",
            "m3 m-3",
            "Water content that stops percolation",
        ),
        ("albedo", "soil_surface__albedo", "1", "Albedo of bare soil"),
        ("sand", "soil_sand__mass_fraction", "1", "Share of sand by mass"),
        ("clay", "soil_clay__mass_fraction", "1", "Share of clay by mass"),
        ("organic_matter", "soil_matter~organic__mass_fraction", "1", "Share of organic matter by mass"),
        (
            "root_zone_capacity",
            "soil_root-zone_water__storage_capacity",
            "mm",
            "Available water within reach of roots",
        ),
    )
}
"""What a host may set in each cell before the first step."""

SYNONYMS = {
    synonym: name
    for name, synonyms in {
        "atmosphere_water__precipitation_mass_flux": ["atmosphere_water_precipitation__mass_flux"],
        "atmosphere_water_precipitation__leq_volume_flux": [
            "atmosphere_water_precipitation__volume_flux",
            "atmosphere_water__precipitation_leq-volume_flux",
        ],
        "atmosphere_bottom_air__temperature": [
            "land_surface_air__temperature",
            "land_surface~2m-above_air__temperature",
        ],
        "atmosphere_bottom_air__pressure": [
            "land_surface_air__pressure",
            "atmosphere_bottom_air__static_pressure",
        ],
        "land_surface_wind__speed": ["land_surface_wind__reference_height_speed"],
        "land_surface_water_runoff__mass_flux": ["land_surface_water__runoff_mass_flux"],
        "land_surface_water_runoff__volume_flux": ["land_surface_water__runoff_volume_flux"],
        "land_vegetation_canopy_water_transpiration__volume_flux": [
            "land_vegetation_canopy_water__transpiration_volume_flux",
            "land_surface_water_transpiration__volume_flux",
        ],
        "land_vegetation_canopy_water_interception__volume_flux": [
            "land_vegetation_canopy_water__interception_volume_flux",
            "land_vegetation_canopy_water_evaporation__volume_flux",
        ],
        "land_surface__roughness_length": [
            "atmosphere_bottom_air_flow__log_law_roughness_length",
            "atmosphere_bottom_air_flowing__log-law_roughness_length",
        ],
        "land_surface__displacement_height": [
            "atmosphere_bottom_air_flow__log_law_displacement_length",
            "atmosphere_bottom_air_flowing__log-law_displacement_length",
        ],
        "land_vegetation_root__depth": ["soil_root-zone__thickness"],
        "land_vegetation_canopy_water__storage_capacity": [
            "land_vegetation_canopy_water__interception_capacity",
            "land_vegetation_canopy_water_interception__capacity",
        ],
        "soil_water__volume_fraction": ["land_surface_soil_water__volume_fraction"],
        "soil_water__field-capacity_volume_fraction": ["soil_water_at-field_capacity__volume_fraction"],
        "soil_water__wilting-point_volume_fraction": ["soil_water~wilting-point__volume_fraction"],
    }.items()
    for synonym in synonyms
}
"""Our name for each that the CSDMS registry (versions 0.8 and 2.0) has for the same quantity."""
