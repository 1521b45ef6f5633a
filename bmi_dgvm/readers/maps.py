"""Maps of cover, biomass, mortality, land fraction and masks, on the cells of a run."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from bmi_dgvm.config.landscape import Map
from bmi_dgvm.config.pfts import Bands, PftSet
from bmi_dgvm.config.schema import CoverMap, Forcing, MortalityMap
from bmi_dgvm.core.clock import Clock
from bmi_dgvm.core.errors import InputError
from bmi_dgvm.core.grid import Grid
from bmi_dgvm.core.notes import Notes, quietly
from bmi_dgvm.core.regridding import AVERAGED, regrid
from bmi_dgvm.core.units import conversion
from bmi_dgvm.core.variables import SITE_PROPERTIES
from bmi_dgvm.files.paths import expand
from bmi_dgvm.files.windows import window_of
from bmi_dgvm.readers.gridded.archive import Archive, FileVariable
from bmi_dgvm.readers.gridded.cover import CoverFields, cover_fields, has_cover, variable_of
from bmi_dgvm.readers.gridded.forcing import ForcingFiles
from bmi_dgvm.readers.gridded.tiles import BARE, MANAGED, describe_links, link_tiles, name_tiles
from dgvm_engine.disturbance.land_use import Use
from dgvm_engine.numerics.arrays import Flags, Floats, first_true, ratio

_LAND_FRACTIONS = ("sftlf", "landfrac", "landFrac", "land_fraction")
MOST_CARBON = 1000.0  # kg m-2
MOST_COVER = 1.02
"""The most that a cell's fractions may sum to. Regridded maps overshoot 1 a little."""
_SHARES = (-1e-6, MOST_COVER)


class OwnFarmland(NamedTuple):
    """The fields in our own output, whose grass is part of its PFTs' cover."""

    areas: Floats
    """The shares of the land in crops and in pasture (2, cell)."""
    cover: Floats
    """The share of the land under their grass (cell)."""


class Tiles(NamedTuple):
    """A map of cover by its own tiles."""

    labels: list[str]
    shares: Floats
    """(tile, cell), of the land."""
    has_data: Flags
    """(cell)."""
    is_ours: bool
    """Whether it is our own output."""
    own_farmland: OwnFarmland | None = None

    def farmland(self) -> Floats:
        """The shares of the land in crops and in pasture (2, cell)."""
        if self.own_farmland:
            return self.own_farmland.areas
        return np.array([self.share_of("crop"), self.share_of("pasture")])

    def share_of(self, *kinds: str) -> Floats:
        """The share of each cell in the tiles of some kinds, such as "lake" or "crop"."""
        own = (
            row for label, row in zip(self.labels, self.shares, strict=True) if label.split("-")[-1] in kinds
        )
        return sum(own, np.zeros(self.shares.shape[1]))


@dataclass(frozen=True)
class MapReader:
    """Reads maps for one run. A map with no path comes from the run's forcing."""

    grid: Grid
    pfts: PftSet
    clock: Clock
    stand_ins: Mapping[str, Bands]
    forcing: Archive | None
    forcing_config: Forcing
    notes: Notes
    files: ForcingFiles | None = None
    """The forcing as the run reads it, for a map that changes in time."""
    period: tuple[float, float] | None = None
    """If set, a map is its mean between these times [months of the calendar]."""

    def cover_fields(self, wanted: CoverMap) -> CoverFields:
        """The variables that hold a map of cover."""
        archive = self.archive_of(wanted)
        key = "pft_order" if self.period else "initial.cover.pft_order"
        return cover_fields(archive, wanted, self.forcing_config.pft_order, archive is self.forcing, key)

    def tiles(self, wanted: CoverMap) -> Tiles:
        """A map of cover. Cells that it lacks are bare."""
        found = self.cover_fields(wanted)
        shares = np.concatenate(
            [self.on_cells(field, wanted, "1", "cover", _SHARES) for field in found.fields]
        )
        has_data = np.isfinite(shares).any(axis=0)
        is_ours = self.archive_of(wanted).is_ours
        rows = slice(found.fields[0].tiles if is_ours else None)  # our lakeFrac is always of the land
        basis = self.basis_of_cover(found, wanted)
        shares[rows] = ratio(shares[rows], basis)
        shares = np.nan_to_num(shares)
        if (cell := first_true((shares.min(axis=0) < -1e-6) | (shares.sum(axis=0) > MOST_COVER))) is not None:
            raise InputError(
                f"{found.fields[0]} has fractions from {shares[:, cell].min():.3g} that sum to "
                f"{shares[:, cell].sum():.3g} at {self.grid.place(cell)}. "
                + (
                    "See land_fraction, by which they are divided"
                    if found.is_cmip
                    else "If they are per cent, set units: '%'"
                )
            )
        farmland = self._own_farmland(wanted, basis) if is_ours else None
        return Tiles(found.labels, np.maximum(shares, 0.0), has_data, is_ours, farmland)

    def forcings_tiles(self) -> Tiles | None:
        """The cover in the forcing's files, if they have any that can be read."""
        if self.forcing and has_cover(self.forcing):
            with suppress(InputError), quietly():  # nobody has asked for it
                return replace(self, notes=Notes()).tiles(CoverMap())
        return None

    def _own_farmland(self, wanted: CoverMap, basis: Floats) -> OwnFarmland | None:
        """The fields of an output that has land use. If it lacks their cover, they count as closed."""
        if "landFrac_land_use" not in (archive := self.archive_of(wanted)):
            return None

        def of_fields(name: str) -> Floats:
            shares = self._record(archive[name], wanted)[0][Use.crop :]
            return np.nan_to_num(regrid(shares, archive[name].grid, self.grid, wanted.max_distance).values)

        areas = covers = of_fields("landFrac_land_use")
        if "vegFrac_land_use" in archive:
            covers = ratio(of_fields("vegFrac_land_use") / 100, basis)
        return OwnFarmland(areas, covers.sum(axis=0))

    def cover(self, tiles: Tiles, farmland_is_grass: bool, is_extensive: bool = True) -> Floats:
        """The share of the land that each PFT covers (pft, cell).

        Unless it `is_extensive`, a tile counts in full for each of several PFTs that stand for it.
        """
        labels = tiles.labels
        managed = [label for label in labels if label in MANAGED and label not in self.pfts.names]
        natural = [MANAGED[label] if label in managed and farmland_is_grass else label for label in labels]
        links = link_tiles(natural, self.pfts, self.stand_ins, self.grid.positions[:, 0], False, is_extensive)
        cover = np.zeros((len(self.pfts), self.grid.land.size))
        for tile, pft, cells in links:
            cover[pft] += tiles.shares[tile] * (1.0 if cells is None else cells)
        unused = [label for tile, label in enumerate(labels) if all(link.tile != tile for link in links)]
        self.notes.say("cover", f"tiles: {describe_links(labels, links, self.pfts)}")
        if lost := [label for label in unused if label not in (*BARE, *managed)]:
            self.notes.warn("cover", f"the run has no PFT for {', '.join(lost)}, which count as bare ground")
        return cover

    def values(self, field: FileVariable, wanted: Map, units: str) -> Floats:
        """A field that has no tiles, in some `units`; NaN where it has no value."""
        if field.tiles:
            raise InputError(f"{field} is by tile. Name a variable for the whole cell")
        return self.on_cells(field, wanted, units, field.name)[0]

    def biomass(self, wanted: Map) -> Floats:
        """The vegetation carbon of each cell [kg m-2]; NaN where the map has none."""
        field = self.field(wanted, ("cVeg", "cv"))
        if field.tiles:
            raise InputError(f"{field} is by tile. Name the cell's total, such as cv or cVeg, as variable")
        carbon = self.on_cells(field, wanted, "kg m-2", "biomass", (-1e-6, MOST_CARBON))[0]
        if (cell := first_true((carbon < -1e-6) | (carbon > MOST_CARBON))) is not None:
            raise InputError(f"{field} is {carbon[cell]:g} kg m-2 at {self.grid.place(cell)}. See its units")
        return carbon

    def mortality(self, wanted: MortalityMap, has_fields: bool) -> Floats:
        """The baseline mortality of each PFT and cell [yr-1]; NaN where the map has none.

        Where a steady state diagnosed none, it is the mortality that a run from that state would have.
        """
        archive, field = self.archive_of(wanted), self.field(wanted, ("mortality",))
        if not field.tiles and not (isinstance(wanted.pft_order, list) and len(wanted.pft_order) == 1):
            raise InputError(
                f"{field} has no axis of PFTs. If it is for one PFT or group, set pft_order: [that]"
            )
        labels = (
            name_tiles(field, wanted.pft_order, "pft_order", True)
            if field.tiles
            else [*map(str, wanted.pft_order or ())]
        )
        rates = np.full((len(labels), self.grid.land.size), np.nan)
        fallback = (
            [archive["mortality_of_run"]]
            if field.name == "mortality" and "mortality_of_run" in archive
            else []
        )
        for source in (field, *fallback):
            values, which = self._record(source, wanted)
            rows = [regrid(row[None], source.grid, self.grid, wanted.max_distance) for row in values]
            per_second = np.concatenate([row.values for row in rows]) * self._scale(source, wanted, "s-1")
            found = per_second * self.clock.calendar.year_seconds
            rates = np.where(np.isnan(rates), found, rates)
        self.notes.say("mortality", f"{field.name} of {field.path.name}{which}{max(row.how for row in rows)}")
        if has_fields and archive.is_ours and "\nland_use:" not in archive.title:
            self.notes.warn(
                "mortality",
                "the map was made without land use. If farmland counted as grass there, it is too high for "
                "the wild land, whose trees will thin. Diagnose it with land_use",
            )
        if (rates < 0).any() or (rates > 100).any():
            raise InputError(f"{field} has values from {np.nanmin(rates):g} to {np.nanmax(rates):g} yr-1")
        known = [label if label in (*self.pfts.names, *self.stand_ins) else "bare" for label in labels]
        mortality = np.full((len(self.pfts), self.grid.land.size), np.nan)
        for tile, pft, _ in link_tiles(
            known, self.pfts, self.stand_ins, self.grid.positions[:, 0], True, False
        ):
            mortality[pft] = rates[tile]
        return mortality

    def land_fraction(self, wanted: Map) -> Floats:
        """The share of each cell that is land. A face that the map leaves missing is sea."""
        field = self.field(wanted, _LAND_FRACTIONS)
        if field.tiles:
            raise InputError(f"{field} has tiles, and so is no land fraction. Name the map's variable")
        values = np.nan_to_num(self._record(field, wanted)[0]) * self._scale(field, wanted, "1")
        if not 0 <= values.min() <= values.max() <= MOST_COVER:
            raise InputError(
                f"{field} has values from {values.min():g} to {values.max():g}. If per cent, set units: '%'"
            )
        shares, how = regrid(np.minimum(values, 1.0), field.grid, self.grid, wanted.max_distance)
        if (cell := first_true(np.isnan(shares[0]))) is not None:
            raise InputError(f"{field} does not reach {self.grid.place(cell)}. See max_distance")
        self.notes.say("land fraction", f"{field.name} of {field.path.name}{how}")
        return shares[0]

    def basis_of_cover(self, found: CoverFields, wanted: CoverMap) -> Floats:
        """The land's share of the area that a map's fractions are of. CMIP's are of the whole cell."""
        archive = self.archive_of(wanted)
        is_of_cell = found.is_cmip or wanted.land_fraction or self._scale(found.fields[0], wanted, "1") != 1
        if archive.is_ours and not wanted.land_fraction:
            is_of_cell = archive.is_for_cmip and found.is_cmip
        if wanted.land_fraction == 1 or not is_of_cell:
            return np.ones(self.grid.land.size)
        cover, near = found.fields[0], Map(max_distance=wanted.max_distance)
        has_data = np.asarray(np.isfinite(self._record(cover, wanted)[0]).any(axis=0))
        if isinstance(wanted.land_fraction, Path):
            near = near.model_copy(update={"path": [wanted.land_fraction]})
        elif "sftlf" in archive:
            near = near.model_copy(update={"path": wanted.path})
        elif not (self.forcing and "sftlf" in self.forcing):
            if self.grid.domain.land_fraction is None:
                raise InputError(
                    "CMIP's cover is of the whole cell, sea included. Set land_fraction to the file with "
                    "sftlf, or to 1 if it is already of the land"
                )
            return ratio(self.grid.land_shares(), self._share_with_data(has_data, cover))
        land = self.field(near, _LAND_FRACTIONS)
        if not land.grid.same_cells(cover.grid.positions):
            return ratio(self.land_fraction(near), self._share_with_data(has_data, cover))
        shares = np.where(has_data, np.nan_to_num(land.read(0, 1)[0]), np.nan) * self._scale(land, near, "1")
        return np.nan_to_num(regrid(shares, cover.grid, self.grid, wanted.max_distance).values[0])

    def _share_with_data(self, has_data: Flags, field: FileVariable) -> Floats:
        """The share of each cell over which a field was averaged; 1 if the nearest value was taken."""
        shares, how = regrid(has_data[None].astype(np.float64), field.grid, self.grid)
        return np.nan_to_num(shares[0]) if how == AVERAGED else np.ones(self.grid.land.size)

    def mask(self, wanted: Map) -> Flags:
        """Whether each cell is mostly where a map is neither 0 nor missing."""
        field = self.field(wanted, ("mask",))
        is_inside = (np.nan_to_num(self._record(field, wanted)[0]) != 0).any(axis=0)
        shares, how = regrid(is_inside[None].astype(np.float64), field.grid, self.grid, wanted.max_distance)
        self.notes.say("mask", f"{field.name} of {field.path.name}{how}")
        return np.nan_to_num(shares[0]) >= 0.5

    def located(self, wanted: Map, beside: Path | Sequence[Path] | None) -> Map:
        """A map that has no path, with that of the files `beside` unless only the forcing has it."""
        if wanted.path or not beside:
            return wanted
        paths = [beside] if isinstance(beside, Path) else list(beside)
        name = wanted.variable or ""
        is_of_forcing = self.forcing and name in self.forcing and name not in self.archive_of(Map(path=paths))
        return wanted if is_of_forcing else wanted.model_copy(update={"path": paths})

    def archive_of(self, wanted: Map) -> Archive:
        """The files that hold a map."""
        if wanted.path:
            box = self.grid.domain.box(wanted.max_distance or 0.0)
            paths = [window_of(path, box) for path in expand(wanted.path)]
            return Archive(paths, as_raster=bool(self.grid.domain.raster))
        if self.forcing is None:
            raise InputError("there is no forcing file to take the map from. Give its path")
        return self.forcing

    def field(self, wanted: Map, usual: Sequence[str]) -> FileVariable:
        """The variable of a map: the one that it names, or the first of the `usual`."""
        archive = self.archive_of(wanted)
        return archive[variable_of(archive, wanted, usual)]

    def on_cells(
        self,
        field: FileVariable,
        wanted: Map,
        units: str,
        topic: str,
        valid: tuple[float, float] = (-np.inf, np.inf),
    ) -> Floats:
        """A field (tile, cell) in some `units`, or NaN. A value that is not `valid` is not averaged away."""
        values, which = self._record(field, wanted)
        if not np.isfinite(values).any():
            raise InputError(f"{field} holds only missing values")
        scale = self._scale(field, wanted, units)
        found, how = regrid(values, field.grid, self.grid, wanted.max_distance)
        for row in np.flatnonzero(
            (is_wrong := (values * scale < valid[0]) | (values * scale > valid[1])).any(axis=1)
        ):
            both = np.where(
                np.isfinite(values).any(axis=0), [is_wrong[row], is_wrong[row] * values[row]], np.nan
            )
            share, total = regrid(both, field.grid, self.grid, wanted.max_distance).values
            found[row] = np.where(share > 1e-9, ratio(total, share), found[row])
        if (
            np.isnan(found).all()
            and np.isnan(regrid(values, field.grid, self.grid.domain, wanted.max_distance).values).all()
        ):
            raise InputError(
                f"{field} has no values near {self.grid.place(0)} or any other cell. See max_distance"
            )
        self.notes.say(topic, f"{field.name} of {field.path.name}{which}{how}")
        if topic in SITE_PROPERTIES and (cell := first_true(np.isnan(found[0]))) is not None:
            raise InputError(
                f"{field} has no value in {np.isnan(found[0]).sum():,} cells, as at {self.grid.place(cell)}. "
                "Mask them with grid.mask, or take the nearest value with the map's max_distance"
            )
        if lacking := int(np.isnan(found[0]).sum()):
            fate = "start bare" if topic == "cover" else "go without"
            self.notes.warn(
                topic, f"{lacking:,} cells have no {field.name} nearby, and {fate} (see max_distance)"
            )
        return found * scale

    def share_not_zero(self, fields: Sequence[tuple[FileVariable, Map]]) -> Floats:
        """The share of each cell where some fields of one grid are not all 0, which marks a lack of soil."""
        (first, wanted), values = fields[0], np.concatenate([self._record(*own)[0] for own in fields])
        has_soil = np.where(np.isfinite(values).any(axis=0), (values > 0).any(axis=0), np.nan)
        return regrid(has_soil[None], first.grid, self.grid, wanted.max_distance).values[0]

    def _scale(self, field: FileVariable, wanted: Map, units: str) -> float:
        try:
            return conversion(wanted.units or field.units, units, self.clock.calendar.year_seconds).scale
        except InputError as error:
            key = f'--units "{field.own_name}=…"' if self.period else "the map's key units"
            raise InputError(f"{field}: {error}. State them with {key}") from None

    def _record(self, field: FileVariable, wanted: Map) -> tuple[Floats, str]:
        if self.period and field.count > 1 and field.records.calendar and field.records.edges is not None:
            weights = np.diff(np.clip(field.records.calendar.in_months(field.records.edges), *self.period))
            if weights.any():
                records = (weights[k] * field.read(k, k + 1)[0] for k in np.flatnonzero(weights).tolist())
                return np.asarray(sum(records)) / weights.sum(), ""
        if wanted.record == "mean" or (self.period and field.count > 1):
            total = sum(field.read(record, record + 1)[0] for record in range(field.count))
            return np.asarray(total) / field.count, f", mean of {field.count} records"
        record = wanted.record or 0
        if wanted.record is None and not wanted.path and field.count > 1:
            calendar, edges = field.records.calendar, field.records.edges
            if calendar and edges is not None:
                start = self.clock.calendar.in_months(np.array([self.clock.start]))[0]
                months = calendar.in_months(edges)
                if self.forcing_config.cycle or field.records.is_climatology:
                    start = months[0] + (start - months[0]) % (months[-1] - months[0])
                record = int(np.searchsorted(months, start, side="right") - 1)
                record = record if 0 <= record < field.count else 0
        if not -field.count <= record < field.count:
            raise InputError(f"{field} has no record {record}: they run from 0 to {field.count - 1}")
        record %= field.count
        return field.read(record, record + 1)[0], (f", record {record}" if field.count > 1 else "")
