"""One input, read from files a chunk at a time."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from bmi_dgvm.core.errors import InputError, concerning
from bmi_dgvm.core.grid import Grid
from bmi_dgvm.core.units import Conversion, check_per_cent
from bmi_dgvm.core.variables import Variable
from bmi_dgvm.files.in_memory import DataFile
from bmi_dgvm.inputs.source import CHUNK_BYTES, RecordedSource, Window
from bmi_dgvm.inputs.time_axis import TimeAxis
from bmi_dgvm.inputs.timeline import Timeline
from bmi_dgvm.readers.gridded.archive import FileVariable
from bmi_dgvm.readers.gridded.tiles import Link
from dgvm_engine.numerics.arrays import Floats, Ints


class Readable(Protocol):
    """What a stream needs of a `FileVariable`, or of a field derived from some."""

    name: str
    units: str
    tiles: int

    @property
    def records(self) -> TimeAxis:
        """The period of each record."""

    def path_of(self, record: int) -> DataFile:
        """The file that holds a record."""

    def end_of_file(self, record: int) -> int:
        """The first record after the file that holds this one."""

    def read(self, first: int, stop: int, faces: Ints | None = None) -> Floats:
        """The records from `first` up to `stop` as (record, tile, face), with NaN for missing values."""


class Term(NamedTuple):
    """One variable's part in an input."""

    field: Readable
    faces: Ints
    """The face of the file for each cell of the run."""
    conversion: Conversion
    links: Sequence[Link]
    missing_is_zero: bool
    averaged: bool = False
    """Whether tiles that feed one PFT are averaged, or else summed."""
    weights: tuple[FileVariable, Ints] | None = None
    """The cover to average them by, with its own faces."""
    seconds: Floats | None = None
    """The length of each record, if the file holds amounts and not rates."""


class FileSource(RecordedSource):
    """The values of one input by record, PFT and cell, in the model's units."""

    def __init__(
        self, variable: Variable, rows: int, terms: Sequence[Term], timeline: Timeline, grid: Grid
    ) -> None:
        self._variable, self._terms, self.timeline, self._grid = variable, terms, timeline, grid
        self._shape = (rows, grid.land.size)
        self.fed_rows = sorted({link.pft for term in terms for link in term.links})
        # By the whole domain: chunks cut the calls of a scheme, and so decide how its means are rounded.
        self.chunk = min(timeline.count, max(1, CHUNK_BYTES // (8 * rows * grid.domain.land.size)))
        self._loaded = (-1, np.empty((0, *self._shape)))
        self._verified: set[int] = set()

    @property
    def memory(self) -> int:
        """The bytes that a chunk takes."""
        return 8 * self.chunk * self._shape[0] * self._shape[1]

    def window(self, start: float, stop: float, most: int) -> Window:
        """The records from `start` towards `stop`, as far as one chunk goes."""
        first = self.timeline.number_at(start)
        if self.chunk < self.timeline.count:
            record = first % self.timeline.count
            most = min(most, self.chunk - record % self.chunk, self.timeline.count - record)
        return Window(first, self.timeline.ends(first, most, stop))

    def series(self, window: Window, starts: Floats) -> tuple[Floats, Ints]:
        """A chunk, and the record of it that holds in each segment of a window."""
        records = self.timeline.records(window.first, window.ends, starts)
        index = int(records[0]) // self.chunk
        return self._load(index), records - index * self.chunk

    def at(self, records: Ints) -> Floats:
        """Some records (record, cell) of an input that has one row."""
        places = (divmod(record, self.chunk) for record in records.tolist())
        return np.array([self._load(index)[place, 0] for index, place in places])

    def verify(self, start: float, stop: float) -> None:
        """Read what a span needs and has not been read before, to raise now whatever is wrong in it."""
        chunks = -(-self.timeline.count // self.chunk)
        while start < stop and len(self._verified) < chunks:
            window = self.window(start, stop, self.timeline.count)
            if (index := window.first % self.timeline.count // self.chunk) not in self._verified:
                self._load(index)
            start = window.ends[-1]

    def _load(self, index: int) -> Floats:
        if self._loaded[0] != index:
            first = index * self.chunk
            values = np.zeros((min(self.chunk, self.timeline.count - first), *self._shape))
            self._loaded = (-1, values[:0])
            for term in self._terms:
                for start, stop in self._blocks(term.field, first, first + len(values)):
                    self._add(term, start, values[start - first : stop - first])
            self._check(first, values)
            values[:, [row for row in range(self._shape[0]) if row not in self.fed_rows]] = (
                self._variable.default
            )
            self._loaded = (index, values)
            self._verified.add(index)
        return self._loaded[1]

    def _blocks(self, field: Readable, first: int, stop: int) -> Iterator[tuple[int, int]]:
        """Spans of records to read at once. They end where files do, because opening one is slow."""
        most = max(1, self.chunk // 4)  # files have more tiles than we have PFTs
        while first < stop:
            end = min(first + most, stop, field.end_of_file(first))
            yield first, end
            first = end

    def _add(self, term: Term, first: int, values: Floats) -> None:
        tiles = term.field.read(first, first + len(values), term.faces)
        used = sorted({link.tile for link in term.links})
        has_gaps = np.isnan(tiles.min(initial=0.0))
        if has_gaps and term.missing_is_zero:
            tiles[np.isnan(tiles)] = 0.0
        elif has_gaps and (is_missing := np.isnan(tiles)[:, used]).any():
            record, tile, cell = np.argwhere(is_missing)[0]
            raise InputError(
                f"{self._where(term, first + record)} is missing at {self._grid.place(cell)}"
                + (f" on tile {used[tile] + 1}" if term.field.tiles > 0 else "")
                + ". Mend the file or, if no value means zero there, set forcing.missing: zero"
            )
        if self._variable.key == "relative_humidity":  # a part of any other record may well be so low
            with concerning(f"{self._where(term, first)}, whose units forcing.units can restate"):
                check_per_cent(tiles, term.conversion.scale, self._variable)
        if term.conversion.scale != 1:
            tiles *= term.conversion.scale
        if term.conversion.offset:
            tiles += term.conversion.offset
        if term.seconds is not None:
            tiles /= term.seconds[first : first + len(values), None, None]
        cover = np.ones((1, tiles.shape[1], 1))
        if term.weights:
            cover = term.weights[0].read(first, first + len(values), term.weights[1])
        for row in {link.pft for link in term.links}:
            links = [link for link in term.links if link.pft == row]
            weights = [np.asarray(1.0 if link.cells is None else link.cells, float) for link in links]
            if term.averaged and len(links) > 1:
                # The floor makes tiles count alike where none of them has cover.
                covers = (np.fmax(cover[:, link.tile], 1e-30) for link in links)
                weights = [w * own for w, own in zip(weights, covers, strict=True)]
                total = np.maximum(sum(weights), 1e-300)
                weights = [weight / total for weight in weights]
            for link, weight in zip(links, weights, strict=True):
                values[:, row] += tiles[:, link.tile] if (weight == 1).all() else tiles[:, link.tile] * weight

    def _check(self, first: int, values: Floats) -> None:
        low, high = self._variable.valid
        for row in self.fed_rows:
            if not low <= values[:, row].min() <= values[:, row].max() <= high:
                record, cell = np.argwhere(~((values[:, row] >= low) & (values[:, row] <= high)))[0]
                term = next(term for term in self._terms if any(link.pft == row for link in term.links))
                raise InputError(
                    f"{self._where(term, first + record)} comes to {values[record, row, cell]:g} "
                    f"{self._variable.units} at {self._grid.place(cell)}, outside the valid {low:g} to "
                    f"{high:g}. If its units are not {term.field.units!r}, "
                    f"set forcing.units.{term.field.name}"
                )

    @staticmethod
    def _where(term: Term, record: int) -> str:
        return f"{term.field.path_of(record)}: {term.field.name} from {term.field.records.date(record)}"
