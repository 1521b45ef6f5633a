"""The inputs of a run, from wherever they come.

What a host sets comes first, then the config's constants, then the litter share and the files, and last
the variable's default. Changes act on whichever holds, and disturbance events are then added.
"""

from collections.abc import Collection, Mapping, Sequence
from copy import copy

import numpy as np

from bmi_dgvm.core.errors import InputError
from bmi_dgvm.core.grid import Grid
from bmi_dgvm.files.netcdf import kept_open
from bmi_dgvm.inputs.changes import Changes, changed
from bmi_dgvm.inputs.constants import Event
from bmi_dgvm.inputs.lapse import Lapse
from bmi_dgvm.inputs.slot import MOST_SEGMENTS, Slot, Watch
from bmi_dgvm.inputs.source import CHUNK_BYTES, RecordedSource, Source, Window
from bmi_dgvm.inputs.tiles import TileExchange
from dgvm_engine.atmosphere.daily_cycle import LONGEST_MOMENT
from dgvm_engine.atmosphere.lapse import ADJUSTED
from dgvm_engine.atmosphere.weather import Input
from dgvm_engine.numerics.arrays import Floats
from dgvm_engine.scheme import Series, values_in


class Inputs:
    """Every input of a scheme, through time."""

    def __init__(
        self,
        slots: Mapping[str, Slot],
        streams: Mapping[str, Source],
        litter_share: Floats | None,
        events: Sequence[Event],
        changes: Changes,
        relays: Mapping[str, Slot],
        tiles: TileExchange | None = None,
    ) -> None:
        self.tiles, relays = tiles, {**relays, **(tiles.relays if tiles else {})}
        self.slots, self.streams, self._litter_share, self._events = slots, streams, litter_share, events
        self.relays, self.host_slots, self._watch = relays, {**relays, **slots}, Watch()
        """Relays are inputs that the scheme does not read itself. A saved state sets them first."""
        for slot in self.host_slots.values():
            slot.watch = self._watch
        self._daily_means: dict[bool, int] = {}
        self._lapse: Lapse | None = None
        self._event_edges = sorted({time for event in events for time in (event.start, event.end)})
        self._disturbed: dict[tuple[str, tuple[int, ...]], Floats] = {}
        self._windows: dict[str, Window] = {}
        self._latest: dict[str, Floats] = {}
        self._held: dict[str, Series] = {}
        self._changes = changes
        self._is_held_only = not (streams or events or changes) and litter_share is None

    def adjust_to_height(self, rises: Floats, rate: float, grid: Grid) -> None:
        """Take the weather to cells that are `rises` [m] above it. Constants are adjusted once, here."""
        temperature = self.at_start("air_temperature")[0].copy()
        self._lapse = Lapse(rises, rate, temperature)
        for key in ADJUSTED:
            if (slot := self.slots[key]).all_held:
                slot.values[0, grid.land] = self._lapse.of(key, slot.values[0, grid.land], temperature)
                slot.hold(np.full(1, np.nan))

    def notice_writes(self) -> None:
        """Check and adopt what the host has written through pointers."""
        for slot in self._watch.pointed:
            try:
                slot.notice_writes()
            except InputError as error:
                raise InputError(f"{slot.variable.stacked_name}, set by pointer: {error}") from None

    def as_set(self, grid: Grid) -> dict[str, Floats]:
        """The inputs (row, cell) that a host has set, with NaN where it has not."""
        return {
            key: np.where(slot.is_set, slot.values, np.nan)[:, grid.land]
            for key, slot in self.host_slots.items()
            if slot.is_set.any()
        }

    def set_again(self, inputs: Mapping[str, Floats], grid: Grid) -> None:
        """Take some `inputs` that are like those of `as_set`."""
        for key, values in inputs.items():
            by_face = grid.spread(values, np.nan).reshape(-1)
            where = np.flatnonzero(~np.isnan(by_face))
            self.host_slots[key].set(where, by_face[where])

    def verify(self, start: float, stop: float) -> None:
        """Raise now whatever is wrong in the files between two times."""
        for stream in self.streams.values():
            stream.verify(start, stop)

    def cut(self, start: float, stop: float, also: Collection[float] = ()) -> list[float]:
        """The edges of segments in which no input changes, from `start` as far as can be taken at once."""
        if self._is_held_only and (not also or (len(also) == 1 and stop in also)):
            return [start, stop]
        cuts = set(also)
        stop = next((time for time in self._event_edges if start < time < stop), stop)
        stop = self._changes.steady_until(start, stop)
        for key, stream in self.streams.items():
            window = self._windows[key] = stream.window(start, stop, MOST_SEGMENTS)
            stop = min(stop, window.ends[-1])
            cuts.update(window.ends)
        return [start, *sorted(time for time in cuts if start < time < stop), stop][: MOST_SEGMENTS + 1]

    def series(self, edges: list[float], with_events: bool = True) -> dict[str, Series]:
        """The inputs in the segments that `cut` has just returned."""
        self._refresh()
        if self._is_held_only:
            return self._held
        series = dict(self._held)
        starts = np.array(edges[:-1])
        with kept_open():
            changing = {key: each.series(self._windows[key], starts) for key, each in self.streams.items()}
        if self._lapse:
            changing |= self._lapse.adjusted(changing, starts.size)
        for key, (values, records) in changing.items():
            if not self.slots[key].all_held:
                series[key] = self.slots[key].over(values, records)
        changes = self._changes.at(edges[0], with_events)
        for change in (change for change in changes if change.key != "local_litter"):
            series[change.key] = changed(series[change.key], change, starts.size)
        if self._litter_share is not None and len(series["npp"].values):
            used, records = np.unique(series["npp"].records[: len(edges) - 1], return_inverse=True)
            litter = series["npp"].values[used] * self._litter_share[:, None]
            changing["local_litter"] = (litter, records)
            series["local_litter"] = self.slots["local_litter"].over(litter, records)
        for change in (change for change in changes if change.key == "local_litter"):
            series[change.key] = changed(series[change.key], change, starts.size)
        self._latest = {key: values[records[-1]] for key, (values, records) in changing.items()}
        for key in {event.key for event in self._events if with_events}:
            series[key] = self._with_events(key, series[key], edges[0])
        return series

    def is_within_day(self, key: str) -> bool:
        """Whether an input's files have several records a day."""
        stream = self.streams.get(key)
        return isinstance(stream, RecordedSource) and stream.timeline.is_within_day

    def light_records(self, edges: list[float]) -> Floats:
        """The start and end (segment, 2) of the files' records of light, in the segments of the last `cut`.

        There are none unless they are shorter than a day, and so long that the sun moves far in them.
        """
        stream, window = self.streams.get("shortwave"), self._windows.get("shortwave")
        if not (window and self.is_within_day("shortwave")) or self.slots["shortwave"].any_held:
            return np.zeros((0, 2))
        assert isinstance(stream, RecordedSource)
        if stream.timeline.first_seconds <= LONGEST_MOMENT:
            return np.zeros((0, 2))
        bounds = np.array(stream.timeline.ends(window.first - 1, len(window.ends) + 1, np.inf))
        return bounds[bounds.searchsorted(edges[:-1], side="right")[:, None] + np.array([-1, 0])]

    def only(self, keys: Collection[str]) -> "Inputs":
        """The same inputs, without the files of any but some."""
        few = copy(self)
        few.streams = {key: stream for key, stream in self.streams.items() if key in keys}
        return few

    def daily_means(self, host_is_daily: bool) -> int:
        """A bit for each weather `Input` that is a mean over a day or more, as a constant is."""
        self._refresh()
        if host_is_daily not in self._daily_means:
            self._daily_means[host_is_daily] = sum(
                (
                    host_is_daily
                    if self.slots[key].any_set
                    else not self.is_within_day(key) or self.slots[key].any_held
                )
                << bit
                for bit, key in enumerate(Input.__members__)
            )
        return self._daily_means[host_is_daily]

    def _refresh(self) -> None:
        if self._watch.is_stale:
            self._held, self._daily_means = {key: slot.series() for key, slot in self.slots.items()}, {}
            self._watch.is_stale = False

    def show_latest(self) -> None:
        """Let the host see what the files gave in the last segment of `series`."""
        for key, values in self._latest.items():
            self.slots[key].supply(values)

    def at_start(self, key: str) -> Floats:
        """An input's first values (row, cell)."""
        return values_in(self.series(self.cut(0.0, 1.0))[key], 0)

    def means(self, keys: Sequence[str], stop: float) -> list[Floats]:
        """Some inputs' means (row, cell) from the start of the run until `stop`, in one pass over the files.

        Of the events and changes, only those count that have no dates.
        """
        totals = {key: np.zeros(self.slots[key].series().values.shape[1:]) for key in keys}
        for event in self._events:
            if event.key in totals and (event.start, event.end) == (-np.inf, np.inf):
                totals[event.key][event.rows] += event.rate * event.cells
        start = 0.0
        while start < stop:
            edges = self.cut(start, stop)
            series = self.series(edges, with_events=False)
            for key, total in totals.items():
                values, records, _ = series[key]
                if len(values):
                    weights = np.bincount(records[: len(edges) - 1], np.diff(edges) / stop)
                    for record in np.flatnonzero(weights):
                        total += weights[record] * values[record]
            start = edges[-1]
        return list(totals.values())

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
