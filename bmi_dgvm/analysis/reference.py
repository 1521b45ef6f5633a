"""A run beside the host's own files or a map of observations, on the run's cells."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from bmi_dgvm.analysis.results import Results
from bmi_dgvm.config.landscape import Map
from bmi_dgvm.config.schema import CoverMap, Forcing
from bmi_dgvm.config.values import PftOrder
from bmi_dgvm.core.clock import Clock
from bmi_dgvm.core.dates import Duration
from bmi_dgvm.core.errors import InputError, listed, unknown
from bmi_dgvm.core.grid import Grid
from bmi_dgvm.core.notes import Notes, quietly
from bmi_dgvm.core.regridding import AVERAGED, regrid
from bmi_dgvm.core.units import PETAGRAM
from bmi_dgvm.files import netcdf
from bmi_dgvm.files.in_memory import DataFile
from bmi_dgvm.readers.gridded.archive import Archive, FileVariable
from bmi_dgvm.readers.gridded.cover import has_cover
from bmi_dgvm.readers.gridded.tiles import BARE, MANAGED, link_tiles
from bmi_dgvm.readers.gridded.time_axis import WEATHER_HABIT
from bmi_dgvm.readers.maps import MapReader
from bmi_dgvm.schemes import adapter_for
from dgvm_engine.numerics.arrays import Flags, Floats

LAST_YEARS = 10
MANY_ZEROS = 0.2
"""A map in which this share of the faces is exactly 0 may have that for its sea."""
Period = tuple[float, float]
"""A start and an end, in years of a calendar; NaN for what has no dates."""
Years = tuple[int, int]
"""A first and a last year."""


class Quantity(NamedTuple):
    """Something that is compared cell by cell."""

    label: str
    units: str
    names: tuple[str, ...]
    """What JULES and CMIP call it, the best first."""


QUANTITIES = {
    "cVeg": Quantity("Vegetation carbon [kg m⁻²]", "kg m-2", ("cVeg", "cv")),
    "cSoil": Quantity("Soil carbon [kg m⁻²]", "kg m-2", ("cSoil", "cs_gb")),
    "npp": Quantity("NPP [kg m⁻² yr⁻¹]", "kg m-2 s-1", ("npp_n_gb", "npp_gb", "npp")),
    "gpp": Quantity("GPP [kg m⁻² yr⁻¹]", "kg m-2 s-1", ("gpp_gb", "gpp")),
    "lai": Quantity("LAI", "1", ("lai_gb", "lai")),
}


class Reference(NamedTuple):
    """The files that runs are set against, and how to read them."""

    files: Sequence[DataFile]
    pft_order: PftOrder | None
    variables: Mapping[str, str]
    """Their name for any of the `QUANTITIES`, or for "cover"."""
    units: Mapping[str, str]
    """By their names."""
    years: Years | None
    """Those to compare, if not the last ten."""
    notes: Notes
    """Takes what is doubtful in them."""


class Pair(NamedTuple):
    """One quantity of a run and of the reference, by cell. The reference has NaN where it has no value."""

    label: str
    source: str
    grid: Grid
    ours: Floats
    theirs: Floats
    years: tuple[float, ...]
    """The first and last year of the run's mean, and then of the reference's; NaN for what has no dates."""
    is_drawn: bool

    @property
    def in_both(self) -> Flags:
        """The cells of land in which both have a value."""
        return np.isfinite(self.ours + self.theirs) & (self.grid.areas() > 0)


def apart_from_reference(
    files: Sequence[DataFile],
    others: Sequence[DataFile],
    pft_order: PftOrder | None,
    variables: Mapping[str, str],
    units: Mapping[str, str],
    years: Years | None,
) -> tuple[list[DataFile], Reference | None]:
    """Those of some `files` that we wrote, and the rest with any `others` as a reference."""
    ours = []
    for path in files:
        with netcdf.reading(path) as file:
            ours += [path] if "bmi_dgvm_version" in file.ncattrs() else []
    if not ours:
        raise InputError(f"{files[0]}: is not a bmi-dgvm output file, and nor is any other")
    for name in variables.keys() - {*QUANTITIES, "cover"}:
        raise unknown("quantity", name, (*QUANTITIES, "cover"))
    theirs = [*(path for path in files if path not in ours), *others]
    if not theirs and (pft_order or variables or units or years):
        raise InputError("years, an order of tiles, variables and units are those of maps, and none is given")
    if years is not None and (np.shape(years) != (2,) or np.asarray(years).dtype.kind != "i"):
        raise InputError(f"years must be a first and a last year, such as (2005, 2014), not {years!r}")
    return ours, Reference(theirs, pft_order, variables, units, years, Notes()) if theirs else None


def pair_maps(output: DataFile, reference: Reference) -> dict[str, Pair]:
    """Every quantity that an output and the reference both have, by a short name."""
    archive, known = Archive(reference.files), Notes(reference.notes)
    archive.habit = WEATHER_HABIT  # which maps of observations share
    for name in reference.units:
        archive[name]
    with netcdf.reading(output) as file, quietly():
        results = Results(file)
        forcing = Forcing(pft_order=results.config["forcing"].get("pft_order"))
        clock, scheme = (
            Clock(results.calendar, 0.0, np.inf, Duration(months=1)),
            adapter_for(results.config["scheme"]),
        )
        maps = MapReader(results.grid, results.pft_set, clock, scheme.stand_ins, archive, forcing, Notes())
        pairs = dict(_amounts(results, maps, archive, reference)) | dict(
            _covers(results, maps, archive, reference)
        )
    reference.notes.log_all_but(known)
    if not pairs:
        raise InputError(
            f"{archive} has nothing that {output} has too. Of {listed(archive.data_names, 12)}, say which "
            f"is {', '.join(QUANTITIES)} or cover, as with --variable cVeg={archive.largest or 'NAME'}"
        )
    return pairs


def _periods(results: Results, field: FileVariable, years: Years | None) -> tuple[Period, ...]:
    """The periods of the run's mean and of a field's.

    They are the `years`, or else the last ten that the two share, or else the last ten of each. A steady
    state goes with the year in which its run would start.
    """
    ours, theirs = (np.nan, np.nan), _span(field)
    if results.is_run:
        ours = tuple(results.bounds().ravel()[[0, -1]])
    elif not years:
        start = results.calendar.month_of(results.calendar.parse(results.config["time"]["start"])) / 12
        theirs = _shared(theirs, (start, start + 1)) or theirs
    if years:
        if results.is_run and not ours[0] - 1 < years[0] <= years[1] < ours[1] - 1e-6:
            first, last = _years([ours])
            raise InputError(f"has the years {first:.0f} to {last:.0f}, and not {years[0]} to {years[1]}")
        ours = _shared(ours, (years[0], years[1] + 1)) or ours
        theirs = _shared(theirs, (years[0], years[1] + 1)) or _last_years(theirs)
    if shared := _shared(ours, theirs):
        ours = theirs = shared
    return (ours, theirs) if years else (_last_years(ours), _last_years(theirs))


def _span(field: FileVariable) -> Period:
    """All of a field's years. One record that has only a date stands for the year of that."""
    try:
        records = field.records
    except InputError as error:
        cause = str(error).partition(". Set forcing")[0]
        raise InputError(f"{cause}. Give the map time bounds, or cut it to one record") from None
    if not records.calendar or records.is_climatology:
        return np.nan, np.nan
    if records.edges is None:
        year = records.calendar.month_of(field.first_time) // 12
        return year, year + 1
    first, last = records.calendar.in_months(records.edges[[0, -1]]) / 12
    return first, last


def _shared(one: Period, other: Period) -> Period | None:
    start, end = np.maximum(one[0], other[0]), np.minimum(one[1], other[1])
    return (float(start), float(end)) if start < end else None


def _last_years(period: Period) -> Period:
    return float(np.fmax(period[0], period[1] - LAST_YEARS)), float(period[1])


def _years(periods: Sequence[Period]) -> tuple[float, ...]:
    return tuple(float(np.floor(year)) for start, end in periods for year in (start + 1e-6, end - 1e-6))


def _over(maps: MapReader, period: Period) -> MapReader:
    return replace(maps, period=(12 * period[0], 12 * period[1]) if np.isfinite(period[0]) else (0.0, 0.0))


def _amounts(
    results: Results, maps: MapReader, archive: Archive, reference: Reference
) -> Iterator[tuple[str, Pair]]:
    for key, (label, units, names) in QUANTITIES.items():
        usual = (name for name in names if name in archive and not archive[name].tiles)
        if key in reference.variables and key not in results:
            raise InputError(f"has no {key}. See output.variables")
        if key in results and (name := reference.variables.get(key) or next(usual, "")):
            field, periods = archive[name], _periods(results, archive[name], reference.years)
            stated = reference.units.get(name, reference.units.get(field.own_name))
            scale = results.calendar.year_seconds if "s-1" in units else 1.0
            theirs = scale * _over(maps, periods[1]).values(field, Map(units=stated), units)
            ours = scale * results.mean(key, periods[0])
            if _has_zero_for_sea(field, maps.grid):
                reference.notes.warn(
                    key,
                    f"{_source(field)} has many zeros and no missing values. If its sea is 0, that is "
                    "averaged into coastal cells, which come out too low. Mark the sea as missing",
                )
            yield key, Pair(label, _source(field), maps.grid, ours, theirs, _years(periods), ours.size > 1)


def _has_zero_for_sea(field: FileVariable, grid: Grid) -> bool:
    """Whether a field that is averaged over the cells seems to hold 0 where there is no land."""
    values = field.read(0, 1)[0]
    is_unmasked = np.isfinite(values).all() and (values == 0).mean() > MANY_ZEROS
    return bool(is_unmasked and field.grid.axes and regrid(values, field.grid, grid).how == AVERAGED)


def _covers(
    results: Results, maps: MapReader, archive: Archive, reference: Reference
) -> Iterator[tuple[str, Pair]]:
    """Each group, and each of the reference's own tiles. Crops and pasture count as their grass."""
    name, pfts = reference.variables.get("cover"), maps.pfts
    if results.cover() is None or not (name or reference.pft_order or has_cover(archive)):
        return
    if not (name or has_cover(archive) or (name := archive.largest)):
        raise InputError(f"{archive} has no frac. Name its cover, as with --variable cover=NAME")
    wanted, maps = CoverMap(variable=name, pft_order=reference.pft_order), _over(maps, (np.nan, np.nan))
    field = maps.cover_fields(wanted).fields[0]
    wanted = wanted.model_copy(
        update={"units": reference.units.get(field.name, reference.units.get(field.own_name))}
    )
    periods = _periods(results, field, reference.years)
    tiles, ours = _over(maps, periods[1]).tiles(wanted), results.cover(periods[0])
    assert ours is not None
    kinds = [MANAGED.get(label, label) if label not in pfts.names else label for label in tiles.labels]
    groups = [
        _GROUPS.get(kind) or (pfts.groups[pfts.index(kind)] if kind in pfts.names else "") for kind in kinds
    ]
    members = {
        group: [k for k, own in enumerate(pfts.groups) if own == group]
        for group in dict.fromkeys(pfts.groups)
    }
    for tile, pft, _ in link_tiles(kinds, pfts, maps.stand_ins, maps.grid.positions[:, 0], True, False):
        if kinds[tile] not in (*BARE, *pfts.groups):
            members[kinds[tile]] = sorted({*members.get(kinds[tile], ()), pft})
    for kind, rows in members.items():
        if own := [k for k in range(len(kinds)) if kind in (kinds[k], groups[k])]:
            theirs = np.where(tiles.has_data, tiles.shares[own].sum(axis=0), np.nan)
            is_drawn = kind in pfts.groups and theirs.size > 1
            pair = Pair(
                f"Cover of {kind}",
                _source(field),
                maps.grid,
                ours[rows].sum(axis=0),
                theirs,
                _years(periods),
                is_drawn,
            )
            yield f"cover_{kind}", pair


_GROUPS = {
    **dict.fromkeys(("tree", "broadleaf", "needleleaf", "bet-tr", "bet-te", "bdt", "net", "ndt"), "tree"),
    **dict.fromkeys(("shrub", "esh", "dsh"), "shrub"),
    **dict.fromkeys(("grass", "c3", "c4"), "grass"),
}
"""The group of each tile of JULES and CMIP."""


def _source(field: FileVariable) -> str:
    return f"{field.own_name} of {field.path.name if isinstance(field.path, Path) else 'the maps'}"


def map_scores(runs: Sequence[Mapping[str, Pair]]) -> dict[tuple[str, str], list[float]]:
    """Each statistic of each quantity, for every run. All are weighted by the land's area."""
    rows: dict[tuple[str, str], list[float]] = {}
    for place, pairs in enumerate(runs):
        for pair in pairs.values():
            for statistic, value in _statistics(pair).items():
                rows.setdefault((pair.label, statistic), [np.nan] * len(runs))[place] = value
    return rows


def _statistics(pair: Pair) -> dict[str, float]:
    areas, both = pair.grid.areas()[pair.in_both], np.array([pair.ours, pair.theirs])[:, pair.in_both]
    means = np.average(both, axis=1, weights=areas)
    covariance = np.cov(both, aweights=areas, bias=True)
    spread = np.sqrt(covariance.diagonal().prod())
    found = dict(zip(("first year", "last year", "their first", "their last"), pair.years, strict=True)) | {
        "mean": means[0],
        "their mean": means[1],
        "bias": means[0] - means[1],
        "RMSE": np.sqrt(np.average((both[0] - both[1]) ** 2, weights=areas)),
        "r": covariance[0, 1] / spread if spread > 1e-20 else np.nan,
    }
    if pair.grid.has_areas and "kg" in pair.label:
        found |= dict(zip(("PgC", "their PgC"), means * areas.sum() / PETAGRAM, strict=True))
    return found
