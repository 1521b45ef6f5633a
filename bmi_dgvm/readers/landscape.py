"""The soil and the elevation of each cell: from the config's numbers and maps, and from a host."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from bmi_dgvm.config import landscape as keys
from bmi_dgvm.config.landscape import LOAM, SOIL_ALBEDO, SOIL_KEYS, TEXTURE, Map, usual_matrix_point
from bmi_dgvm.config.schema import Config
from bmi_dgvm.core.errors import InputError, concerning, listed
from bmi_dgvm.core.grid import Grid
from bmi_dgvm.core.notes import Notes
from bmi_dgvm.core.variables import SITE_PROPERTIES
from bmi_dgvm.readers.maps import MapReader
from dgvm_engine.numerics.arrays import Floats, first_true
from dgvm_engine.soil.parameters import Site, Soil
from dgvm_engine.soil.pedotransfer import MOST_CLAY, MOST_ORGANIC_MATTER, hydraulic_limits
from dgvm_engine.soil.water import DEPTHS

MAP_NAMES = {
    "elevation": ("elevation", "orog", "dem", "altitude", "elev"),
    "saturation": ("saturation", "sm_sat", "porosity"),
    "field_capacity": ("field_capacity", "sm_crit"),
    "wilting_point": ("wilting_point", "sm_wilt"),
    "matrix_point": ("matrix_point",),
    "albedo": ("albedo", "albsoil"),
    "sand": ("sand", "sand_fraction"),
    "clay": ("clay", "clay_fraction"),
    "organic_matter": ("organic_matter",),
    "root_zone_capacity": ("root_zone_capacity", "whc"),
}
"""What files call each property. `sm_…` and `albsoil` are JULES's names."""
USUAL_ORGANIC_MATTER = 0.025
"""That of Saxton and Rawls's table of textures, by mass."""
JULES_LAYERS = (0.1, 0.25, 0.65, 2.0)  # m
_LIMITS = (*LOAM, "matrix_point")


@dataclass(frozen=True)
class Landscape:
    """The cells of a run, with the `properties` of every cell of its whole domain."""

    grid: Grid
    properties: Mapping[str, Floats]
    """Each of `SITE_PROPERTIES`. A texture or a root zone's capacity is NaN where nobody gave one."""
    has_relief: bool
    """Whether the elevation is a map's, a host's or `grid.elevation`, and not merely that of points."""
    has_elevations: bool
    """Whether every cell was given one. The others are at sea level."""
    point_elevations: Floats | None
    """Those of `grid.points`, if each has one."""

    def __getitem__(self, key: str) -> Floats:
        return self.properties[key][self.grid.members]

    def sites(self) -> list[Site]:
        """Each cell's position and soil, as the engine takes them."""
        order = ("saturation", "field_capacity", "matrix_point", "wilting_point", "albedo")
        soils = (Soil(*values) for values in zip(*(self[key].tolist() for key in order), strict=True))
        # Streams are keyed to 0.001°, which would give neighbours on a landscape the same trees.
        magnified = self.grid.positions * (1e3 if self.grid.domain.is_landscape else 1.0)
        elevations, capacities = (self[key].tolist() for key in ("elevation", "root_zone_capacity"))
        places = zip(
            self.grid.positions.tolist(), elevations, soils, magnified.tolist(), capacities, strict=True
        )
        return [Site(y, x, z, soil, (key[0], key[1]), held) for (y, x), z, soil, key, held in places]


def read_landscape(config: Config, maps: MapReader, from_host: Mapping[str, Floats]) -> Landscape:
    """The landscape of a config, under what a host has set in the cells of the domain (NaN elsewhere)."""
    cells, maps = maps.grid, replace(maps, grid=maps.grid.domain)
    given = {key: np.full(maps.grid.land.size, np.nan) for key in SITE_PROPERTIES}
    if config.grid.elevation is not None:
        with concerning("grid.elevation"):
            given["elevation"][:] = read_property("elevation", config.grid.elevation, maps, config.grid.path)
    if config.soil:
        for key, values in _read_soil(config.soil, maps).items():
            given[key][:] = values
    if config.soil and (capacity := config.soil.root_zone_capacity) is not None:
        with concerning("soil.root_zone_capacity"):
            given["root_zone_capacity"][:] = read_property(
                "root_zone_capacity", capacity, maps, config.soil.path
            )
    for cell, point in enumerate(config.grid.points or ()):
        if point.soil and point.soil.root_zone_capacity is not None:
            given["root_zone_capacity"][cell] = point.soil.root_zone_capacity
        for key in SOIL_KEYS if point.soil else ():
            given[key][cell] = np.nan if (value := getattr(point.soil, key)) is None else value
        given["elevation"][cell] = given["elevation"][cell] if point.elevation is None else point.elevation
    for key in from_host.keys() & set(TEXTURE):  # a host's texture takes the place of the config's limits
        for limit in _LIMITS:
            given[limit][~np.isnan(from_host[key])] = np.nan
    for key, values in from_host.items():
        np.copyto(given[key], values, where=~np.isnan(values))
    with concerning("soil"):
        _complete_soil(given, maps.grid, maps.notes)
    _check_root_zone(config, given, maps.notes)
    has_relief = config.grid.elevation is not None or "elevation" in from_host
    stated = [point.elevation for point in config.grid.points or ()] or [None]
    has_elevations = not np.isnan(given["elevation"]).any()
    return Landscape(
        cells,
        given | {"elevation": np.nan_to_num(given["elevation"])},
        has_relief,
        has_elevations,
        None if None in stated else np.array(stated),
    )


def read_property(
    key: str, wanted: float | Map, maps: MapReader, beside: Path | Sequence[Path] | None
) -> Floats:
    """A number or a map in every cell. A map that has no path is in the files `beside`, or in the forcing."""
    if not isinstance(wanted, Map):
        return np.full(maps.grid.land.size, wanted)
    wanted = maps.located(wanted, beside)
    variable, field = SITE_PROPERTIES[key], maps.field(wanted, MAP_NAMES[key])
    if not (wanted.units or field.units):
        assumption = f"{field.name} has no units, and is taken to be in {variable.units}"
        if key == "elevation" and field.grid.raster and field.grid.raster.metres != 1:
            maps.notes.warn(key, f"{assumption}, though its CRS is not. State them with the map's key units")
        else:
            maps.notes.say(key, assumption)
        wanted = wanted.model_copy(update={"units": variable.units})
    layers, (low, high) = maps.on_cells(field, wanted, variable.units, key, variable.valid), variable.valid
    if (is_alike := not np.ptp(layers, axis=0).any()) or (len(layers) == 4 and field.name.startswith("sm_")):
        values = layers[0] if is_alike else np.average(layers, axis=0, weights=JULES_LAYERS)
        if not is_alike:
            maps.notes.warn(
                "soil", "its layers are averaged as JULES's usual four, of 0.1, 0.25, 0.65 and 2 m"
            )
    else:
        raise InputError(f"{field} has layers or tiles. Give one value for each cell, such as their mean")
    if (cell := first_true((values < low) | (values > high))) is not None:
        likely = {"m": "ft", "mm": "m"}.get(variable.units, "g/kg" if values.max() > 100 else "'%'")
        raise InputError(
            f"{field} is {values[cell]:g} at {maps.grid.place(cell)}, outside {variable.valid_range}. "
            f"State its units, as in {key}: {{variable: {field.name}, units: {likely}}}, or mark missing "
            "values as such"
        )
    return values


def _read_soil(soil: keys.Soil, maps: MapReader) -> dict[str, Floats]:
    """What is stated, and whatever else `soil.path` has."""
    wanted = soil.given
    if soil.path:
        with concerning("soil.path"):
            archive = maps.archive_of(Map(path=soil.path))
        held = {key: name for key in SOIL_KEYS for name in reversed(MAP_NAMES[key]) if name in archive}
        wanted = {key: Map(variable=name) for key, name in held.items()} | wanted
        if not (wanted.keys() >= LOAM.keys() or wanted.keys() >= {"sand", "clay"}):
            raise InputError(
                f"soil.path: {archive} must give sand and clay, or {', '.join(LOAM)}. It has "
                f"{listed(archive.data_names)}. Say which is which, as in soil: {{path: …, sand: NAME}}"
            )
    elif (
        "sand" not in wanted
        and "clay" not in wanted
        and (lacking := [key for key in LOAM if key not in wanted])
    ):
        raise InputError(f"soil: give {' and '.join(lacking)} too, or else sand and clay")
    found = {}
    for key, source in wanted.items():
        with concerning(f"soil.{key}"):
            found[key] = read_property(key, source, maps, soil.path)
    for group in (("sand", "clay"), tuple(LOAM)):  # pixels that have no soil are in no mean
        located = {
            key: maps.located(own, soil.path) for key in group if isinstance(own := wanted.get(key), Map)
        }
        fields = [(maps.field(own, MAP_NAMES[key]), own) for key, own in located.items()]
        if len(fields) == len(group) and all(
            own.grid.same_cells(fields[0][0].grid.positions) for own, _ in fields
        ):
            share = maps.share_not_zero(fields)
            found |= {
                key: found[key] / np.where((share > 0) & (share < 1 - 1e-9), share, 1.0) for key in group
            }
    return found


def _check_root_zone(config: Config, soil: Mapping[str, Floats], notes: Notes) -> None:
    capacity = soil["root_zone_capacity"]
    if (config.driver, config.parameter_set) != ("weather", "global") and not np.isnan(capacity).all():
        raise InputError("soil.root_zone_capacity needs driver: weather and parameter_set: global")
    if cells := int((capacity > sum(DEPTHS) * (soil["field_capacity"] - soil["wilting_point"])).sum()):
        notes.warn(
            "soil", f"in {cells:,} cells root_zone_capacity is more than the whole soil holds, and is that"
        )


def _complete_soil(soil: dict[str, Floats], grid: Grid, notes: Notes) -> None:
    """Fill in the limits that nobody gave, from the texture or else from a loam, and check their order."""
    sand, clay, organic = (soil[key] for key in TEXTURE)
    has_texture = ~np.isnan(sand + clay)
    if (cell := first_true(~has_texture & ~np.isnan(np.fmax(np.fmax(sand, clay), organic)))) is not None:
        raise InputError(f"a texture needs both sand and clay, and {grid.place(cell)} lacks one")
    if (cell := first_true(sand + clay > 1.001)) is not None:
        raise InputError(f"sand and clay sum to {sand[cell] + clay[cell]:.3g} at {grid.place(cell)}")
    lacks_limits = np.isnan(sum(soil[key] for key in LOAM))
    if (cell := first_true((sand + clay == 0) & lacks_limits)) is not None:
        raise InputError(
            f"sand and clay are both 0 at {grid.place(cell)}, which is how maps mark water, towns and gaps. "
            "Give it a texture, mask it with grid.mask, or mark it as missing and set max_distance"
        )
    if lacking := [key for key in LOAM if (np.isnan(soil[key]) & has_texture).any()]:
        organic[has_texture & np.isnan(organic)] = USUAL_ORGANIC_MATTER
        notes.say("soil", f"{', '.join(lacking)} from the texture, after Saxton and Rawls (2006)")
        if beyond := int(((clay > MOST_CLAY) | (organic > MOST_ORGANIC_MATTER)).sum()):
            notes.warn(
                "soil",
                f"{beyond:,} cells have over {MOST_CLAY:.0%} clay or {MOST_ORGANIC_MATTER:.0%} organic "
                "matter, which the pedotransfer function was not fitted to. They count as that much",
            )
        derived = hydraulic_limits(
            sand, np.minimum(clay, MOST_CLAY), np.minimum(organic, MOST_ORGANIC_MATTER)
        )
        for key in lacking:
            np.copyto(soil[key], np.maximum(derived[key], 0.0), where=np.isnan(soil[key]))
    for key, usual in (LOAM | {"albedo": SOIL_ALBEDO}).items():
        soil[key][np.isnan(soil[key])] = usual
    wilting, matrix, capacity = soil["wilting_point"], soil["matrix_point"], soil["field_capacity"]
    np.copyto(matrix, usual_matrix_point(wilting, capacity), where=~(matrix > 0))
    limits = np.array([wilting, matrix, capacity, soil["saturation"]])
    if (cell := first_true((np.diff(limits, axis=0) <= 0).any(axis=0))) is not None:
        raise InputError(
            "wilting_point, matrix_point, field_capacity and saturation must ascend, but at "
            f"{grid.place(cell)} they are {', '.join(f'{value:.3g}' for value in limits[:, cell])}"
        )
