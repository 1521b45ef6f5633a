"""What a run's inputs amount to after all conversions, in units by which people know their site."""

import math
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from bmi_dgvm.core.dates import DAY
from bmi_dgvm.core.variables.air import HUMIDITY
from bmi_dgvm.readers.case import Case
from dgvm_engine.atmosphere import means
from dgvm_engine.atmosphere.air import FREEZING_POINT
from dgvm_engine.atmosphere.sun import CLEAR_SKY, OVERCAST
from dgvm_engine.atmosphere.weather import UNKNOWN_CLOUD
from dgvm_engine.disturbance.land_use import FARMLAND, FLOWS, HOST_AREAS, RANGELAND, YOUNG_HARVEST, Use
from dgvm_engine.numerics.arrays import Floats

MOST_CELL_YEARS, MOST_YEARS = 20_000, 200
"""Of a run that is larger or longer than this, some years that are evenly spread are looked at."""
TEMPERATURE, RAIN = "Temperature [°C]", "Precipitation [mm yr⁻¹]"
_WEATHER = ("air_temperature", "precipitation", "shortwave", "cloud", "sunshine", *HUMIDITY, "air_pressure")
_CLEARING = [key for key, (source, target) in FLOWS.items() if target in FARMLAND and source not in FARMLAND]
_LOGGING = [key for key, (source, target) in FLOWS.items() if source == target]
_LOGGING += [key for key in FLOWS if FLOWS[key] == (Use.natural, Use.secondary) and key != RANGELAND]
_LOGGING += [YOUNG_HARVEST]


class Curve(NamedTuple):
    """One quantity's mean over the land, in each of some months of the run."""

    months: Floats
    """From the start of the calendar."""
    seconds: Floats
    """The part of each that is in the run."""
    values: Floats

    @property
    def mean(self) -> float:
        """Its mean over all that time."""
        return float(np.average(self.values, weights=self.seconds))

    def by(self, classes: Floats) -> tuple[Floats, Floats]:
        """The different ones of some `classes` of the months, such as their years, and its mean in each."""
        names, which = np.unique(classes, return_inverse=True)
        return names, np.bincount(which, self.values * self.seconds) / np.bincount(which, self.seconds)


def understood(case: Case) -> dict[str, Curve]:
    """The curves of a case's inputs, by their labels. Its notes get their means, and its vegetation."""
    given = {*case.inputs.streams, *(key for key, slot in case.inputs.slots.items() if slot.any_held)}
    given |= {"local_litter"} if case.config.forcing.litter_share else set()
    curves: dict[str, Curve] = {}
    years = int(np.clip(MOST_CELL_YEARS / case.grid.land.size, 1, MOST_YEARS))
    if case.config.driver == "weather":
        curves |= _weather(case, given, years)
    elif "npp" in given:
        curves |= _carbon(case, given, years)
    if "co2" in case.inputs.slots and (case.config.driver == "weather" or "co2" in given):
        curve = curves["CO₂ [ppm]"] = _monthly(case, ["co2"], years)["co2"][0]
        first, last = curve.by(curve.months // 12)[1][[0, -1]]
        case.notes.say(
            "CO₂", f"{first:.0f} ppm" + f" at first, and {last:.0f} at last" * bool(abs(last - first) > 0.5)
        )
    curves |= _land_use(case, given)
    _say_vegetation(case)
    return curves


def _monthly(case: Case, keys: Collection[str], most_years: int) -> dict[str, list[Curve]]:
    """Each row of some inputs, over the run or, if that has no end, its first year."""
    clock, inputs, weights = case.clock, case.inputs.only(keys), case.grid.area_shares()
    calendar, start = clock.calendar, clock.start + clock.now
    end = clock.start + clock.end if math.isfinite(clock.end) else calendar.add_months(start, 12)
    every = np.arange(calendar.month_of(start), calendar.month_of(max(end - 1, start)) + 1)
    count = -(-every.size // 12)
    chosen = np.linspace(0, count - 1, min(count, most_years)).round()
    months = every[np.isin((every - every[0]) // 12, chosen)].astype(np.float64)
    if chosen.size < count:
        case.notes.say("means", f"those that follow are of {chosen.size:,} of the run's {count:,} years")
    spans = np.clip(
        [calendar.from_months(months), calendar.from_months(months + 1)], start, max(end, start + 1)
    )
    sums = {key: np.zeros((len(inputs.slots[key].values), months.size)) for key in keys}
    for month, (now, stop) in enumerate((spans.T - clock.start).tolist()):
        while now < stop:
            edges = inputs.cut(now, stop)
            series, now = inputs.series(edges), edges[-1]
            for key, total in sums.items():
                values, records, default = series[key]
                used = values[records[: len(edges) - 1]] @ weights if len(values) else default
                total[:, month] += (np.diff(edges)[:, None] * used).sum(axis=0)
    seconds = spans[1] - spans[0]
    return {key: [Curve(months, seconds, row / seconds) for row in total] for key, total in sums.items()}


def _weather(case: Case, given: Collection[str], years: int) -> dict[str, Curve]:
    found = {key: rows[0] for key, rows in _monthly(case, _WEATHER, years).items()}
    air, weights, year = found["air_temperature"], case.grid.area_shares(), case.clock.calendar.year_seconds
    if abs(air.seconds.sum() / (whole := max(round(air.seconds.sum() / year), 1)) - year) < DAY:
        year = air.seconds.sum() / whole
    own = {key: curve.values for key, curve in found.items()}
    above = (
        means.sun_above_the_air(case.grid.positions[:, 0], (air.months[:, None] % 12 + 0.5) / 12) @ weights
    )
    cloud = np.nan_to_num(
        np.where(np.isnan(own["cloud"]), 1 - own["sunshine"], own["cloud"]), nan=UNKNOWN_CLOUD
    )
    light = np.where(
        np.isnan(own["shortwave"]), (CLEAR_SKY - (CLEAR_SKY - OVERCAST) * cloud) * above, own["shortwave"]
    )
    pressure = own["air_pressure"]
    if "air_pressure" not in given:
        pressure = means.pressure_at(case.landscape["elevation"], air.values[:, None]) @ weights
    form = next((key for key in HUMIDITY if key in given), HUMIDITY[-1])
    humidity = means.relative_humidity(form, own[form], means.vapour_pressure_at(air.values), pressure)
    curves = {
        TEMPERATURE: air._replace(values=air.values - FREEZING_POINT),
        RAIN: air._replace(values=own["precipitation"] * year),
        "Light [W m⁻²]": air._replace(values=light),
        "Relative humidity [%]": air._replace(values=100 * humidity),
        "Pressure [hPa]": air._replace(values=pressure / 100),
    }
    warmth, rain, *others = (curve.mean for curve in curves.values())
    by_month = curves[TEMPERATURE].by(air.months % 12)[1]
    days = air.seconds.sum() / DAY
    say = case.notes.say
    say(
        "mean temperature",
        f"{warmth:.1f} °C; coldest month {by_month.min():.1f}, warmest {by_month.max():.1f}",
    )
    say("yearly rain", f"{rain:,.0f} mm" + f", at the rate of its {days:.0f} days" * bool(days < 360))
    say("mean light", f"{others[0]:.0f} W m-2" + ", from the cloud" * ("shortwave" not in given))
    say("mean humidity", f"{others[1]:.0f}%")
    say("mean pressure", f"{others[2]:,.0f} hPa" + ", from the elevation" * ("air_pressure" not in given))
    return curves


def _carbon(case: Case, given: Collection[str], years: int) -> dict[str, Curve]:
    curves: dict[str, Curve] = {}
    year = case.clock.calendar.year_seconds
    labels = {"npp": "NPP", "local_litter": "litter"}
    for key, rows in _monthly(case, labels, years).items():
        by_pft = {
            name: row._replace(values=row.values * year)
            for name, row in zip(case.pfts.names, rows, strict=True)
        }
        if len({row.mean for row in rows}) == 1:
            by_pft = {"all": by_pft[case.pfts.names[0]]}
        amounts = ", ".join(f"{name} {curve.mean:.3g}" for name, curve in by_pft.items())
        case.notes.say(f"mean {labels[key]}", f"{amounts} kg m-2 yr-1")
        title = f"{labels[key][0].upper()}{labels[key][1:]} [kg m⁻² yr⁻¹]"
        curves |= {f"{title}: {name}": curve for name, curve in by_pft.items()}
    return curves


def _land_use(case: Case, given: Collection[str]) -> dict[str, Curve]:
    """Every year counts, since land may be cleared in just one."""
    kinds = {"cleared": _CLEARING, "logged": _LOGGING, "farmed": list(HOST_AREAS[:2])}
    keys = [key for own in kinds.values() for key in own if key in given]
    found = _monthly(case, keys, 10 * MOST_YEARS) if keys else {}
    curves: dict[str, Curve] = {}
    for kind, own in kinds.items():
        if parts := [found[key][0] for key in own if key in found]:
            scale = 100 * (1.0 if kind == "farmed" else case.clock.calendar.year_seconds)
            curve = parts[0]._replace(values=scale * np.sum([part.values for part in parts], axis=0))
            curves[f"Land {kind} [%{'' if kind == 'farmed' else ' yr⁻¹'}]"] = curve
            years = curve.seconds.sum() / case.clock.calendar.year_seconds
            case.notes.say(
                f"land {kind}",
                f"{curve.values[0]:.3g}% at first, and {curve.values[-1]:.3g}% at last"
                if kind == "farmed"
                else f"{curve.mean * years:.3g}% of the land is asked for in {years:,.4g} years",
            )
    return curves


def _say_vegetation(case: Case) -> None:
    outputs, weights = case.outputs(), case.grid.area_shares()
    if "stems" not in outputs.by_pft:
        return
    is_tree = np.array(case.pfts.groups) == "tree"
    stems = 1e4 * outputs.by_pft["stems"][is_tree].sum(axis=0) @ weights
    area = (
        f" and {1e4 * outputs.total['basal_area'] @ weights:.1f} m² of basal area"
        if "basal_area" in outputs.total
        else ""
    )
    carbon = outputs.total["carbon"] @ weights
    when = "before the spin-up" if case.config.initial.spin_up and not case.clock.now else "at the start"
    case.notes.say(
        "vegetation",
        f"{when}, {stems:,.0f} stems{area} a hectare with seedlings, and {carbon:.3g} kg m-2 of carbon",
    )
