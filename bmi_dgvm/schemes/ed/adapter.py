"""ED's adapter: its config keys, parameter sets and initial states."""

from collections.abc import Mapping

import numpy as np

from bmi_dgvm.config import schema
from bmi_dgvm.config.pfts import PftSet
from bmi_dgvm.config.schema import Config
from bmi_dgvm.core.dates import DAY, Duration
from bmi_dgvm.core.errors import InputError
from bmi_dgvm.core.notes import Notes
from bmi_dgvm.inputs.source import RunLayout, Source
from bmi_dgvm.readers import land_use
from bmi_dgvm.readers.case import Case
from bmi_dgvm.readers.fire import fire_streams
from bmi_dgvm.readers.inventory import read_stands
from bmi_dgvm.readers.landscape import Landscape
from bmi_dgvm.schemes.adapter import SchemeAdapter
from bmi_dgvm.schemes.global_set import HOST_STOMATA, LIFE_HISTORY, GlobalUse
from bmi_dgvm.schemes.land_use import has_land_use, with_steady_land, wood_products
from bmi_dgvm.schemes.parameters import GLOBAL, ParameterSets, declared_by
from bmi_dgvm.schemes.ranges import confine
from bmi_dgvm.schemes.shared_canopy import ecosystem_settings
from dgvm_engine.ed.disturbance import MOST_NEW_PATCHES
from dgvm_engine.ed.ecosystem import EdEcosystem
from dgvm_engine.ed.host import EdByMonth
from dgvm_engine.ed.parameters import Pft
from dgvm_engine.ed.scheme import PATCH_ROOM, Ed, Sections
from dgvm_engine.ed.start import COHORT_ROOM, Inventory
from dgvm_engine.ed.state import COHORT, OLDEST, Resolution
from dgvm_engine.ed.weather import EdUnderWeather
from dgvm_engine.host.monthly import MonthlyHost
from dgvm_engine.land.land_use import Use
from dgvm_engine.land.products import ProductPools, WoodProducts
from dgvm_engine.numerics.arrays import Floats, Ints
from dgvm_engine.numerics.threads import default_threads
from dgvm_engine.parameters import abouts
from dgvm_engine.records import dtype_of
from dgvm_engine.scheme import Basis, Field, Scheme

SECTIONS: dict[str, type] = Sections.__annotations__
LONGEST_GROWTH_STEP = 16
"""The most days that `demography.growth_step` may have."""
_TROPICAL = "mid-tropical early-tropical late-tropical"


class EdAdapter(SchemeAdapter):
    """ED: cohorts on patches (Moorcroft et al. 2001, Hurtt et al. 2002)."""

    own_keys = {
        "weather": ("parameter_set", "demography", "land_use", "fire", "soil", "canopy"),
        "host": ("parameter_set", "demography", "land_use"),
    }
    tiles = {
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
    parameters = dict.fromkeys(
        own_keys,
        ParameterSets({"ed": Pft}, SECTIONS | {"products": WoodProducts}, "ed_calibrated", "ed_global"),
    )

    global_use = GlobalUse(
        {
            **{"c4-grass": "c4-grass", "c3-grass": "c3-grass"},
            **dict.fromkeys(("early-tropical", "late-tropical"), "tropical-broadleaf"),
            "mid-tropical": "evergreen-broadleaf",
            **{"cold-deciduous": "deciduous-broadleaf", "evergreen-needleleaf": "needleleaf"},
        },
        used=(
            *(
                "mature_diameter",
                "height_scale",
                "height_exponent",
                "leaf_scale",
                "leaf_exponent",
                "least_leaf",
            ),
            *(
                "wood_scale",
                "wood_exponent",
                "mature_wood_exponent",
                "specific_leaf_area",
                "root_per_leaf",
                "active_cn",
            ),
            *("baseline_mortality", "treefall_survival", "seed_share", "dispersal", "seedling_height"),
            *(
                "seedling_density",
                "seed_rain",
                "deficit_limit",
                "leaf.light_extinction",
                "management.",
                "products.",
                "land.",
            ),
            *(
                f"stand.{key}"
                for key in ("sapwood_supply", "above_ground", "seed_survival", "least_cohort", "least_patch")
            ),
            *(
                f"stand.{key}"
                for key in ("tropics", "tropical_treefall", "temperate_treefall", "treefall_height")
            ),
            *(f"decay.{key}" for key in abouts(SECTIONS["decay"]) if not key.endswith("_access")),
            *("fire.scale", "fire.most_rate"),
        ),
        used_under_host=(
            *HOST_STOMATA,
            "leaf.stomatal_minimum",
            "leaf.stomatal_deficit_scale",
            "leaf.compensation",
        ),
        added=(*LIFE_HISTORY, "crown_scale", "crown_exponent"),
    )

    has_ranges = True
    land_use_remedy = "ED takes its transitions as land_use.path"

    def default_set(self, config: Config) -> tuple[str, str]:
        if config.demography and config.demography.nitrogen:
            return "calibrated", "demography.nitrogen"
        return super().default_set(config)

    def complete(self, config: Config, pfts: PftSet) -> Config:
        if config.land_use and config.land_use.follow:
            raise InputError("land_use.follow: only the scheme red follows the host. Give ED land_use.path")
        filled = {"demography": config.demography or schema.Demography()}
        return super().complete(config, pfts).model_copy(update=filled)

    def build(
        self, config: Config, pfts: PftSet, landscape: Landscape, basis: Basis, year_seconds: float
    ) -> Scheme:
        values, wanted = config.parameters, config.demography or schema.Demography()
        days = Duration.parse(wanted.growth_step).seconds / DAY
        if not 1 <= days <= LONGEST_GROWTH_STEP or days % 1:
            raise InputError(f"demography.growth_step must be whole days, from 1 to {LONGEST_GROWTH_STEP}")
        declared = [declared_by(Pft, values[name] | {"name": name}) for name in pfts.names]
        for pft in declared:
            if pft.seedling_height >= pft.height_scale * pft.mature_diameter**pft.height_exponent:
                raise InputError(
                    f"parameters.{pft.name}: seedling_height must be below the height when mature"
                )
        sections = Sections(*(section(**values[name]) for name, section in SECTIONS.items()))
        resolution = Resolution(int(days), wanted.cohort_tolerance, wanted.cohort_lai, wanted.patch_tolerance)
        grid, sites, threads = landscape.grid, landscape.sites(), config.threads or default_threads()
        is_hosted = config.driver == "host"
        if is_hosted and wanted.nitrogen:
            raise InputError("demography.nitrogen needs driver: weather. A host limits its own NPP")
        is_global = config.parameter_set == GLOBAL
        if is_global and wanted.nitrogen:
            raise InputError(
                "demography.nitrogen needs parameter_set: calibrated. Nitrogen does not limit the "
                f"{GLOBAL} set"
            )
        ed = Ed(
            declared,
            sections,
            sites,
            resolution,
            wanted.nitrogen,
            year_seconds,
            is_hosted or is_global,
            is_global,
            threads,
        )
        if has_land_use(config):
            ed.products = ProductPools(wood_products(config), grid.land.size)
        if is_hosted:
            return MonthlyHost(EdByMonth(ed), basis, year_seconds)
        if is_global:
            return EdEcosystem(
                ed, grid.area_shares(), ecosystem_settings(config, pfts), sites, year_seconds, threads
            )
        return EdUnderWeather(ed, grid.area_shares())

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

    def streams(self, config: Config, run: RunLayout, notes: Notes) -> Mapping[str, Source]:
        return {**land_use.streams(config.land_use, run, notes), **fire_streams(config.fire, run, notes)}

    def for_spin_up(self, config: Config) -> Config:
        """Land keeps the use that it has at the start, and fire is not suppressed."""
        steady = with_steady_land(config, ("fire_suppression", "burned_area_target"))
        return steady.model_copy(update={"fire": None})

    def start(self, case: Case) -> dict[str, Field]:
        config, notes, scheme = case.config, case.notes, case.demography(Ed)
        limits = bool(config.demography and config.demography.nitrogen)
        notes.say(
            "parameters",
            f"{config.parameter_set}; nitrogen {'limits' if limits else 'does not limit'} growth",
        )
        areas = land_use.initial_areas(config.land_use, case.grid, case.clock, notes)
        land_use.note_areas(areas, case.grid, notes)
        confine(case)
        if config.initial.state == "inventory":
            scheme.start_from(areas, _inventories(case, areas))
        else:
            soil = (
                ", on soil with no carbon and its water at field capacity"
                if config.driver == "weather"
                else ""
            )
            notes.say("start", f"seedlings{soil}")
            scheme.start_from(areas)
        return {}


def _inventories(case: Case, areas: Floats) -> list[tuple[Ints, Inventory]]:
    """Each stand that has stems, after the cells that start from it."""
    if not (areas[Use.natural] > 0).all():
        raise InputError("initial: an inventory stands on natural land, and land_use leaves none")
    stands = read_stands(case)
    patches = stands.mean.patches
    if np.isnan(patches.age).any():
        case.notes.say(
            "inventory", f"its age is not known, and counts as {OLDEST} years or more (initial.inventory.age)"
        )
    soil = "the file's carbon and nitrogen" if patches.soil is not None else "no carbon"
    soil = f". The soil has {soil}, and water at field capacity" if case.config.driver == "weather" else ""
    case.notes.say("start", f"the inventory, on all natural land{soil}")
    ground = (patches.area, np.nan_to_num(patches.age, nan=OLDEST), patches.soil)
    return [
        (cells, Inventory(stems.pft, stems.diameter, stems.density, stems.patch, *ground))
        for cells, stems in stands.by_cells
        if stems.pft.size
    ]
