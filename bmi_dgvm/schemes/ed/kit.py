"""ED as a `Kit`."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING

import numpy as np

from bmi_dgvm import land_use
from bmi_dgvm.case import Case
from bmi_dgvm.config import schema
from bmi_dgvm.config.schema import Config
from bmi_dgvm.dates import DAY, Duration
from bmi_dgvm.errors import InputError
from bmi_dgvm.esm.tiles import Bands
from bmi_dgvm.forcing.files import Receiver
from bmi_dgvm.forcing.stream import Source
from bmi_dgvm.grid import Grid
from bmi_dgvm.inventory import read_stems
from bmi_dgvm.notes import Notes
from bmi_dgvm.pfts import PftSet
from bmi_dgvm.schemes.ed.fire import fire_streams
from bmi_dgvm.schemes.parameters import ParameterSets
from bmi_dgvm.schemes.weather_kit import WeatherKit, sites_of
from dgvm_engine.arrays import Floats
from dgvm_engine.ed.disturbance import MOST_NEW_PATCHES
from dgvm_engine.ed.hosted import HostedEd
from dgvm_engine.ed.parameters import Pft
from dgvm_engine.ed.scheme import PATCH_ROOM, Ed, Sections
from dgvm_engine.ed.start import COHORT_ROOM, Inventory
from dgvm_engine.ed.state import COHORT, OLDEST, Resolution
from dgvm_engine.host.scheme import Hosted
from dgvm_engine.land.uses import FLOWS, Use
from dgvm_engine.records import dtype_of
from dgvm_engine.scheme import Basis, Field, Scheme
from dgvm_engine.threads import default_threads

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from bmi_dgvm.plots.results import Results

SECTIONS: dict[str, type] = Sections.__annotations__
PARAMETERS = ParameterSets("ed", Pft, SECTIONS)
LONGEST_GROWTH_STEP = 16
"""[d]"""
OWN_KEYS: Mapping[str, tuple[str, ...]] = {
    "weather": ("parameter_set", "demography", "land_use", "fire", "soil"),
    "host": ("parameter_set", "demography", "land_use"),
}
_TROPICAL = "mid-tropical early-tropical late-tropical"
TILES: Mapping[str, Bands] = {
    "bet-tr": ((_TROPICAL, 90.0),),
    "bdt": (("cold-deciduous", 90.0),),
    "net": (("evergreen-needleleaf", 90.0),),
    "c3": (("c3-grass", 90.0),),
    "c4": (("c4-grass", 90.0),),
    "broadleaf": ((_TROPICAL, 27.0), ("cold-deciduous", 90.0)),
    "needleleaf": (("evergreen-needleleaf", 90.0),),
    "tree": ((_TROPICAL, 27.0), ("cold-deciduous", 50.0), ("evergreen-needleleaf", 90.0)),
    "grass": (("c4-grass", 30.0), ("c3-grass", 90.0)),
}


class EdKit(WeatherKit):
    """Cohorts on patches (Hurtt et al. 2002)."""

    own_keys = OWN_KEYS
    tiles = TILES
    parameters = PARAMETERS

    def complete(self, config: Config, pfts: PftSet) -> Config:
        filled = {"demography": config.demography or schema.Demography()}
        return super().complete(config, pfts).model_copy(update=filled)

    def build(self, config: Config, pfts: PftSet, grid: Grid, basis: Basis, year_seconds: float) -> Scheme:
        values, wanted = config.parameters, config.demography or schema.Demography()
        days = Duration.parse(wanted.growth_step).seconds / DAY
        if not 1 <= days <= LONGEST_GROWTH_STEP or days % 1:
            raise InputError(f"demography.growth_step must be whole days, from 1 to {LONGEST_GROWTH_STEP}")
        kinds = [Pft(name=name, **values[name]) for name in pfts.names]
        for kind in kinds:
            if kind.seedling_height >= kind.height_scale * kind.mature_diameter**kind.height_exponent:
                raise InputError(
                    f"parameters.{kind.name}: seedling_height must be below the height when mature"
                )
        sections = Sections(*(kind(**values[name]) for name, kind in SECTIONS.items()))
        resolution = Resolution(int(days), wanted.cohort_tolerance, wanted.cohort_lai, wanted.patch_tolerance)
        sites, threads = sites_of(config, grid), config.threads or default_threads()
        if config.driver == "weather":
            return Ed(
                kinds, sections, sites, resolution, wanted.nitrogen, year_seconds, grid.area_shares(), threads
            )
        if wanted.nitrogen:
            raise InputError("demography.nitrogen needs driver: weather. A host limits its own NPP")
        return Hosted(HostedEd(kinds, sections, sites, resolution, threads), basis, year_seconds)

    def cell_bytes(self, config: Config, pfts: PftSet) -> float:
        wanted = config.demography or schema.Demography()
        cohorts = COHORT_ROOM / wanted.cohort_tolerance + COHORT_ROOM / wanted.cohort_lai + 2 * len(pfts)
        return (PATCH_ROOM / wanted.patch_tolerance + MOST_NEW_PATCHES) * cohorts * dtype_of(COHORT).itemsize

    def ties_cells(self, config: Config) -> str:
        is_solved = (config.fire and config.fire.burned_area) or "burned_area_target" in {
            *config.forcing.constant,
            *config.forcing.variables,
        }
        return "fire suppression is solved over the whole domain (fire.burned_area)" if is_solved else ""

    def streams(self, config: Config, run: Receiver, notes: Notes) -> Mapping[str, Source]:
        return {**land_use.streams(config.land_use, run, notes), **fire_streams(config.fire, run, notes)}

    def for_spin_up(self, config: Config) -> Config:
        """Land keeps the use that it has at the start, and fire is not suppressed."""
        constant = {
            key: value
            for key, value in config.forcing.constant.items()
            if key not in (*FLOWS, "fire_suppression", "burned_area_target")
        }
        changes = {
            "forcing": config.forcing.model_copy(update={"constant": constant}),
            "land_use": config.land_use and config.land_use.model_copy(update={"path": None}),
            "fire": None,
        }
        return config.model_copy(update=changes)

    def start(self, case: Case) -> dict[str, Field]:
        config, notes, scheme = case.config, case.notes, case.plants(Ed)
        limits = bool(config.demography and config.demography.nitrogen)
        notes.say(
            "parameters",
            f"{config.parameter_set}; nitrogen {'limits' if limits else 'does not limit'} growth",
        )
        areas = land_use.initial_areas(config.land_use, case.grid, case.clock, notes)
        if config.initial.state == "inventory":
            scheme.start_from(areas, _inventory(case, areas))
        else:
            soil = ", on soil with no carbon and its water at field capacity" * (config.driver == "weather")
            notes.say("start", f"seedlings{soil}")
            scheme.start_from(areas)
        return {}

    def start_over(self, case: Case) -> None:
        case.plants(Ed).start_over()

    def figures(self) -> Mapping[str, Callable[["Results", "Figure"], None]]:
        from bmi_dgvm.plots import stands  # Matplotlib loads slowly
        from bmi_dgvm.schemes.ed import figures

        return {
            "land_use": figures.land_use,
            "patches": figures.patches,
            "sizes": stands.sizes,
            "seasons": stands.seasons,
        }


def _inventory(case: Case, areas: Floats) -> Inventory:
    if not (areas[Use.natural] > 0).all():
        raise InputError("initial: an inventory stands on natural land, and land_use leaves none")
    stems = read_stems(case)
    if np.isnan(stems.patches.age).any():
        case.notes.say(
            "inventory", f"its age is not known, and counts as {OLDEST} years or more (initial.inventory.age)"
        )
    soil = "the file's carbon and nitrogen" if stems.patches.soil is not None else "no carbon"
    soil = f". The soil has {soil}, and water at field capacity" * (case.config.driver == "weather")
    case.notes.say("start", f"the inventory, on all natural land{soil}")
    area, age, pools = stems.patches
    return Inventory(
        stems.pft, stems.diameter, stems.density, stems.patch, area, np.nan_to_num(age, nan=OLDEST), pools
    )
