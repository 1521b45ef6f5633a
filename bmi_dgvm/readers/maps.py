"""Observed maps of cover and biomass, on the cells of a run."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from bmi_dgvm.config.pfts import Bands, PftSet
from bmi_dgvm.config.schema import CoverMap, Forcing, Map
from bmi_dgvm.core.clock import Clock
from bmi_dgvm.core.errors import InputError, concerning
from bmi_dgvm.core.grid import Grid
from bmi_dgvm.core.matching import match
from bmi_dgvm.core.notes import Notes
from bmi_dgvm.core.units import conversion
from bmi_dgvm.readers.gridded.archive import Archive, FileVariable
from bmi_dgvm.readers.gridded.tiles import BARE, MANAGED, describe_links, link_tiles, name_tiles, own_labels
from dgvm_engine.numerics.arrays import Floats, first_true

_CMIP_COVER = {"tree": "treeFrac", "shrub": "shrubFrac", "grass": "grassFrac"}
_CMIP_MANAGED = {"c3-crop": "cropFrac", "c3-pasture": "pastureFrac"}
_MOST_COVER = 1.02
"""The most that a cell's fractions may sum to. Regridded maps overshoot 1 a little."""


@dataclass(frozen=True)
class MapReader:
    """Reads maps for one run. A map with no path comes from the run's `forcing`."""

    grid: Grid
    pfts: PftSet
    clock: Clock
    stand_ins: Mapping[str, Bands]
    forcing: Archive | None
    forcing_config: Forcing
    notes: Notes

    def cover(self, wanted: CoverMap) -> Floats:
        """The share of the land that each PFT covers (pft, cell). Cells that the map lacks are bare."""
        archive = self._archive(wanted)
        fields, labels = self._cover_fields(archive, wanted)
        tiles = np.concatenate([self._on_cells(field, wanted, "1", "cover") for field in fields])
        is_cmip = fields[0].name in ("landCoverFrac", *_CMIP_COVER.values())
        if is_cmip or wanted.land_fraction or self._scale(fields[0], wanted, "1") != 1:
            tiles = self._per_land(tiles, archive, wanted)
        tiles = np.nan_to_num(tiles)
        if (cell := first_true((tiles.min(axis=0) < -1e-6) | (tiles.sum(axis=0) > _MOST_COVER))) is not None:
            raise InputError(
                f"{fields[0]} has fractions from {tiles[:, cell].min():.3g} that sum to "
                f"{tiles[:, cell].sum():.3g} at {self.grid.place(cell)}. If they are per cent, set units: '%'"
            )

        managed = [label for label in labels if label in MANAGED and label not in self.pfts.names]
        natural = [
            MANAGED[label] if label in managed and wanted.managed == "grass" else label for label in labels
        ]
        links = link_tiles(
            natural, self.pfts, self.stand_ins, self.grid.positions[:, 0], copied=False, is_extensive=True
        )
        cover = np.zeros((len(self.pfts), tiles.shape[1]))
        for tile, pft, cells in links:
            cover[pft] += np.maximum(tiles[tile], 0.0) * (1.0 if cells is None else cells)

        unused = [label for tile, label in enumerate(labels) if all(link.tile != tile for link in links)]
        self.notes.say("cover", f"tiles: {describe_links(labels, links, self.pfts)}")
        if managed:
            fate = "natural grass" if wanted.managed == "grass" else "bare ground"
            self.notes.say("cover", f"crop and pasture count as {fate} (initial.cover.managed)")
        if lost := [label for label in unused if label not in (*BARE, *managed)]:
            self.notes.warn("cover", f"the run has no PFT for {', '.join(lost)}, which count as bare ground")
        self.notes.say(
            "cover", "urban, lake, soil and ice count as bare ground, which plants may spread onto"
        )
        return cover

    def biomass(self, wanted: Map) -> Floats:
        """The vegetation carbon of each cell [kg m-2]; NaN where the map has none."""
        archive = self._archive(wanted)
        field = archive[_variable(archive, wanted, ("cVeg", "cv"))]
        if field.tiles:
            raise InputError(f"{field} is by tile. Name the cell's total, such as cv or cVeg, as variable")
        return self._on_cells(field, wanted, "kg m-2", "biomass")[0]

    def _archive(self, wanted: Map) -> Archive:
        archive = Archive(wanted.path) if wanted.path else self.forcing
        if archive is None:
            raise InputError("there is no forcing file to take the map from. Give its path")
        return archive

    def _cover_fields(self, archive: Archive, wanted: CoverMap) -> tuple[list[FileVariable], list[str]]:
        usual = ("frac", "landCoverFrac")
        if (
            not (wanted.variable or wanted.pft_order)
            and "treeFrac" in archive
            and not any(n in archive for n in usual)
        ):
            # CMIP's grassFrac is natural grass only.
            found = {label: name for label, name in (_CMIP_COVER | _CMIP_MANAGED).items() if name in archive}
            return [archive[name] for name in found.values()], list(found)
        field = archive[_variable(archive, wanted, (*usual, "treeFrac"))]
        if not field.tiles and not wanted.pft_order:
            raise InputError(
                f"{field} has no axis of tiles. If it is one PFT's cover, set pft_order: [that PFT]"
            )
        if not field.tiles and isinstance(wanted.pft_order, list) and len(wanted.pft_order) == 1:
            return [field], [wanted.pft_order[0] or "bare"]
        # Nine tiles in another file may be nine PFTs or five, whatever the forcing has.
        inherits = (archive is self.forcing or field.tiles > 13) and not own_labels(field)
        order = wanted.pft_order or (self.forcing_config.pft_order if inherits else None)
        return [field], name_tiles(field, order, "initial.cover.pft_order", with_bare=True)

    def _on_cells(self, field: FileVariable, wanted: Map, units: str, topic: str) -> Floats:
        values, which = self._record(field, wanted)
        has_data = field.grid.masked(np.isfinite(values).sum(axis=0) > 0)
        if not has_data.land.size:
            raise InputError(f"{field} holds only missing values")
        found = match(self.grid, has_data, wanted.max_distance)
        if not found.found.any() and not match(self.grid.domain, has_data, wanted.max_distance).found.any():
            raise InputError(
                f"{field} has no values near {self.grid.place(0)} or any other cell. See max_distance"
            )
        how = f", matched within {found.farthest:.2g}°" if found.farthest > 1e-3 else ""
        self.notes.say(topic, f"{field.name} of {field.path.name}{which}{how}")
        if lacking := int((~found.found).sum()):
            fate = "start bare" if topic == "cover" else "go without"
            self.notes.warn(
                topic, f"{lacking:,} cells have no {field.name} nearby, and {fate} (see max_distance)"
            )
        return found.mean(np.nan_to_num(values)) * self._scale(field, wanted, units)

    def _scale(self, field: FileVariable, wanted: Map, units: str) -> float:
        with concerning(field):
            return conversion(wanted.units or field.units, units, self.clock.calendar.year_seconds).scale

    def _record(self, field: FileVariable, wanted: Map) -> tuple[Floats, str]:
        if wanted.record == "mean":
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

    def _per_land(self, tiles: Floats, archive: Archive, wanted: CoverMap) -> Floats:
        """Fractions of the land, from CMIP's fractions of the whole cell, sea included."""
        if wanted.land_fraction == 1:
            return tiles
        if isinstance(wanted.land_fraction, Path):
            archive = Archive([wanted.land_fraction])
        elif self.forcing and "sftlf" in self.forcing:
            archive = self.forcing
        elif "sftlf" not in archive:
            raise InputError(
                "CMIP's cover is of the whole cell, sea included. Set land_fraction to the file with "
                "sftlf, or to 1 if it is already of the land"
            )
        field = archive[_variable(archive, Map(), ("sftlf", "landFrac"))]
        land = self._on_cells(field, Map(max_distance=wanted.max_distance), "1", "land fraction")
        return np.divide(tiles, land, out=np.zeros_like(tiles), where=land > 0)


def _variable(archive: Archive, wanted: Map, usual: tuple[str, ...]) -> str:
    name = wanted.variable or next((name for name in usual if name in archive), "")
    if not name and not (wanted.path and archive.largest):
        raise InputError(f"{archive} has no {' or '.join(usual)}. Name the map's variable, or its path")
    return name or archive.largest
