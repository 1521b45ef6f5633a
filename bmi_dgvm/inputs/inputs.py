"""The inputs of a run, from wherever they come.

What a host sets comes first, then the config's constants, then the litter share and the files, and last
the variable's default. Disturbance events are added to whichever holds.
"""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from bmi_dgvm.core.errors import InputError
from bmi_dgvm.core.grid import Grid
from bmi_dgvm.core.variables import Variable
from bmi_dgvm.inputs.constants import Event
from bmi_dgvm.inputs.source import CHUNK_BYTES, RecordedSource, Source, Window
from dgvm_engine.numerics.arrays import Flags, Floats, Ints, first_true
from dgvm_engine.scheme import Series, values_in

MOST_SEGMENTS = 366
"""The longest schedule handed to a scheme at once."""
FEW = 32
"""Fewer values than this are checked faster by Python than by NumPy."""
_FIRST_RECORD = np.zeros(MOST_SEGMENTS, np.int64)


class Slot:
    """One input as a host sees it: a value for each row and face, which holds until it is set again."""

    def __init__(self, variable: Variable, rows: int, grid: Grid) -> None:
        self.variable, self._grid = variable, grid
        self.values = np.full((rows, grid.faces), np.nan_to_num(variable.default))
        self.is_set = np.zeros(self.values.shape, bool)
        """Where the host has set it."""
        self.is_held = np.zeros(self.values.shape, bool)
        """Where the host or a constant has."""
        self.any_set = self.any_held = self.all_held = self._is_all_set = False
        self._flat = self.values.reshape(-1)
        self._known: Floats | None = None
        """Once a pointer is out, the values as we last saw them."""
        self._supplied: Floats | None = None
        self._series: Series | None = None

    def hold(self, constants: Floats) -> None:
        """Take a constant for each row that is not NaN."""
        rows = ~np.isnan(constants)
        self.values[rows] = constants[rows, None]
        self._claim(self.is_held, rows)

    def set(self, where: slice | Ints, values: Floats) -> None:
        """Take a host's values for some of the flattened array, or raise and change nothing."""
        self._check(where, values)
        self._flat[where] = values
        if self._known is not None:
            self._known.reshape(-1)[where] = values
        if not self._is_all_set or self._grid.is_masked:  # or else the series is a view, and is current
            self.is_set.reshape(-1)[where] = True
            self.any_set, self._is_all_set = True, bool(self.is_set.all())
            self._claim(self.is_held.reshape(-1), where)

    def pointer(self) -> Floats:
        """The array of values itself, for a host to write into. From now on it is watched for changes."""
        if self._known is None:
            self._known = self.current().copy()
        return self.values

    def notice_writes(self) -> None:
        """Take what was written through a pointer as if it had been set."""
        if self._known is not None:
            changed = np.flatnonzero(self.values.view(np.int64) != self._known.view(np.int64))
            if changed.size:
                self.set(changed, self.values.reshape(-1)[changed])

    def supply(self, values: Floats) -> None:
        """Note what the files last gave (row, cell), to show wherever nothing is held."""
        self._supplied = values
        if self._known is not None:
            self._known[:] = self.current()

    def current(self) -> Floats:
        """The values that hold now."""
        if self._supplied is not None:
            shown = self._grid.spread(np.nan_to_num(self._supplied), 0.0)
            np.copyto(self.values, shown, where=~self.is_held)
            self._supplied = None
        return self.values

    def series(self) -> Series:
        """The held values, for a scheme."""
        if self._series is None:
            default = self.variable.default
            if not self.any_held:
                values = np.empty((0, len(self.values), self._grid.land.size))
            elif np.isnan(default) and not self.all_held:
                values = self._on_land(np.where(self.is_held, self.values, default))[None]
            else:
                values = self._on_land(self.values)[None]
            self._series = Series(values, _FIRST_RECORD, default)
        return self._series

    def over(self, values: Floats, records: Ints) -> Series:
        """The held values, laid over records that change in time."""
        if self.any_held:
            used, records = np.unique(records, return_inverse=True)
            values = values[used]
            np.copyto(values, self._on_land(self.values), where=self._on_land(self.is_held))
        return Series(values, records, self.variable.default)

    def _on_land(self, array: Floats | Flags) -> Floats:
        return array.take(self._grid.land, axis=1) if self._grid.is_masked else array  # type: ignore[return-value]

    def _claim(self, held: Flags, where: slice | Ints | Flags) -> None:
        if not self.all_held:
            held[where] = True
            self.any_held, self.all_held = bool(self.is_held.any()), bool(self.is_held.all())
        self._series = None

    def _check(self, where: slice | Ints, values: Floats) -> None:
        low, high = self.variable.valid
        extremes = values.tolist() if values.size < FEW else (values.min(), values.max())
        for value in extremes:
            if not low <= value <= high:
                break
        else:
            return
        rows, faces = np.divmod(np.arange(self.values.size)[where], self._grid.faces)
        # A host may send anything for the sea.
        if (k := first_true(~((values >= low) & (values <= high)) & self._grid.is_land[faces])) is not None:
            place = f" at {self._grid.place(int(np.searchsorted(self._grid.land, faces[k])))}"
            row = f" in row {rows[k]}" if len(self.values) > 1 else ""
            raise InputError(self.variable.out_of_range(values[k], row + place))


class Inputs:
    """Every input of a scheme, through time."""

    def __init__(
        self,
        slots: Mapping[str, Slot],
        streams: Mapping[str, Source],
        litter_share: Floats | None,
        events: Sequence[Event],
    ) -> None:
        self.slots, self.streams, self._litter_share, self._events = slots, streams, litter_share, events
        self._event_edges = sorted({time for event in events for time in (event.start, event.end)})
        self._disturbed: dict[tuple[str, tuple[int, ...]], Floats] = {}
        self._windows: dict[str, Window] = {}
        self._latest: dict[str, Floats] = {}
        self._held: dict[str, Series] = {}
        self._is_held_only = not streams and not events and litter_share is None

    def notice_writes(self) -> None:
        """Check and adopt what the host has written through pointers."""
        for slot in self.slots.values():
            try:
                slot.notice_writes()
            except InputError as error:
                raise InputError(
                    f"{slot.variable.bmi_name.format('~by-pft')}, set by pointer: {error}"
                ) from None

    def verify(self, start: float, stop: float) -> None:
        """Raise now whatever is wrong in the files between two times."""
        for stream in self.streams.values():
            stream.verify(start, stop)

    def cut(self, start: float, stop: float, also: Iterable[float] = ()) -> list[float]:
        """The edges of segments in which no input changes, from `start` as far as can be taken at once."""
        if self._is_held_only and not also:
            return [start, stop]
        cuts = set(also)
        stop = next((time for time in self._event_edges if start < time < stop), stop)
        for key, stream in self.streams.items():
            window = self._windows[key] = stream.window(start, stop, MOST_SEGMENTS)
            stop = min(stop, window.ends[-1])
            cuts.update(window.ends)
        return [start, *sorted(time for time in cuts if start < time < stop), stop][: MOST_SEGMENTS + 1]

    def series(self, edges: list[float], with_events: bool = True) -> dict[str, Series]:
        """The inputs in the segments that `cut` has just returned."""
        for key, slot in self.slots.items():
            if slot.series() is not self._held.get(key):
                self._held = self._held | {key: slot.series()}
        if self._is_held_only:
            return self._held
        series = dict(self._held)
        starts = np.array(edges[:-1])
        changing = {key: stream.series(self._windows[key], starts) for key, stream in self.streams.items()}
        for key, (values, records) in changing.items():
            if not self.slots[key].all_held:
                series[key] = self.slots[key].over(values, records)
        if self._litter_share is not None and len(series["npp"].values):
            used, records = np.unique(series["npp"].records[: len(edges) - 1], return_inverse=True)
            litter = series["npp"].values[used] * self._litter_share[:, None]
            changing["local_litter"] = (litter, records)
            series["local_litter"] = self.slots["local_litter"].over(litter, records)
        self._latest = {key: values[records[-1]] for key, (values, records) in changing.items()}
        for key in {event.key for event in self._events if with_events}:
            series[key] = self._with_events(key, series[key], edges[0])
        return series

    def is_within_day(self, key: str) -> bool:
        """Whether an input's files have several records a day."""
        stream = self.streams.get(key)
        return isinstance(stream, RecordedSource) and stream.timeline.is_within_day

    def daily_means(self, keys: Iterable[str], host_is_daily: bool) -> int:
        """A bit for each of some inputs that is a mean over a day or more, as a constant is."""
        return sum(
            (
                host_is_daily
                if self.slots[key].any_set
                else not self.is_within_day(key) or self.slots[key].any_held
            )
            << bit
            for bit, key in enumerate(keys)
        )

    def show_latest(self) -> None:
        """Let the host see what the files gave in the last segment of `series`."""
        for key, values in self._latest.items():
            self.slots[key].supply(values)

    def at_start(self, key: str) -> Floats:
        """An input's first values (row, cell)."""
        return values_in(self.series(self.cut(0.0, 1.0))[key], 0)

    def mean(self, key: str, stop: float) -> Floats:
        """An input's mean (row, cell) from the start of the run until `stop`.

        Of the events, only those count that have no dates.
        """
        total = np.zeros(self.slots[key].series().values.shape[1:])
        for event in self._events:
            if event.key == key and (event.start, event.end) == (-np.inf, np.inf):
                total[event.rows] += event.rate * event.cells
        start = 0.0
        while start < stop:
            edges = self.cut(start, stop)
            values, records, _ = self.series(edges, with_events=False)[key]
            if len(values):
                weights = np.bincount(records[: len(edges) - 1], np.diff(edges) / stop)
                for record in np.flatnonzero(weights):
                    total += weights[record] * values[record]
            start = edges[-1]
        return total

    def _with_events(self, key: str, series: Series, time: float) -> Series:
        active = tuple(
            k for k, event in enumerate(self._events) if event.key == key and event.start <= time < event.end
        )
        if not active:
            return series
        if (key, active) not in self._disturbed:
            if sum(rates.nbytes for rates in self._disturbed.values()) > CHUNK_BYTES:
                self._disturbed.clear()
            rates = self._disturbed[key, active] = np.zeros((1, *series.values.shape[1:]))
            for k in active:
                rates[0, self._events[k].rows] += self._events[k].rate * self._events[k].cells
        rates = self._disturbed[key, active]
        return series._replace(values=series.values + rates if len(series.values) else rates)
