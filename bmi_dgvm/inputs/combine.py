"""Bringing the files' streams and what the config states together, as the inputs of a run."""

from collections.abc import Mapping

import numpy as np

from bmi_dgvm.config.schema import Forcing
from bmi_dgvm.core.errors import InputError, concerning, unknown
from bmi_dgvm.core.notes import Notes
from bmi_dgvm.core.variables import VARIABLES
from bmi_dgvm.inputs import constants
from bmi_dgvm.inputs.annual import held_series
from bmi_dgvm.inputs.changes import read_changes
from bmi_dgvm.inputs.inputs import Inputs
from bmi_dgvm.inputs.relays import relays
from bmi_dgvm.inputs.slot import Slot
from bmi_dgvm.inputs.source import RecordedSource, RunLayout, Source
from bmi_dgvm.inputs.tiles import TileExchange
from dgvm_engine.disturbance.land_use import FLOWS, HOST_AREAS
from dgvm_engine.disturbance.management import MANAGEMENT_INPUTS
from dgvm_engine.drivers.host.tiles import Tiling
from dgvm_engine.scheme import Scheme
from dgvm_engine.soil.layers import HostLayers

CO2_NAMES = ("co2", "mean", "ppm", "average", "co2_ppm", "mole_fraction_of_carbon_dioxide_in_air")


def combine_inputs(
    forcing: Forcing,
    scheme: Scheme,
    streams: Mapping[str, Source],
    run: RunLayout,
    layers: HostLayers,
    tiling: Tiling | None,
    notes: Notes,
) -> Inputs:
    """The inputs of a scheme, from the `streams` of its driver and from what the config states."""
    pfts = run.pfts
    if forcing.co2 is not None:
        if "co2" in forcing.constant or "co2" in streams:
            raise InputError("CO2 is given twice: keep either forcing.co2 or the other")
        streams = {**streams, "co2": held_series(forcing.co2, "co2", CO2_NAMES, run, notes)}
    rows = {"total": 1, "by_pft": len(pfts), "by_size": len(pfts) * scheme.sizes}
    slots = {key: Slot(VARIABLES[key], rows[VARIABLES[key].level], run.grid) for key in scheme.input_names}
    for key in (*forcing.constant, *streams, *(change.input for change in forcing.changes)):
        if key in MANAGEMENT_INPUTS:
            raise InputError(f"forcing: only a host sets {key}. A config's cuts go under management")
    for key in (*forcing.constant, *streams):
        if key in HOST_AREAS and key not in slots:
            raise InputError(f"forcing: {key} needs the scheme red, with land_use: {{follow: host}}")
        if key in FLOWS and key not in slots:
            raise InputError(f"forcing: {key} is a flow of land use, which only the schemes red and ed have")
        if key == "gpp" and "npp" in slots and key not in slots:
            raise InputError("forcing: gpp needs parameter_set: global. The papers' stomata follow NPP")
        if key not in slots or VARIABLES[key].level == "by_size":
            known = [name for name in slots if VARIABLES[name].level != "by_size"]
            raise InputError(f"forcing: {unknown('input', key, known)}")
    for key, texts in forcing.constant.items():
        with concerning(f"forcing.constant.{key}"):
            slots[key].hold(constants.constant(VARIABLES[key], texts, pfts, run.clock.calendar.year_seconds))
        notes.say(key, "constant: " + ", ".join(f"{word} {text}" for word, text in texts.items()))

    with concerning("forcing.litter_share"):
        shares = constants.litter_shares(forcing.litter_share or {}, pfts)
    if forcing.litter_share:
        notes.say(
            "local_litter",
            "share of NPP: " + ", ".join(f"{w} {s:g}" for w, s in forcing.litter_share.items()),
        )
    if isinstance(npp := streams.get("npp"), RecordedSource) and "local_litter" not in streams:
        has_litter = ~np.isnan(shares) | slots["local_litter"].is_held[:, 0]
        if lacking := [pfts.names[row] for row in npp.fed_rows if not has_litter[row]]:
            raise InputError(f"forcing.litter_share: state one for {', '.join(lacking)} too, or for all")

    events = []
    for index, disturbance in enumerate(forcing.disturbances):
        with concerning(f"forcing.disturbances.{index}"):
            event = constants.event(disturbance, pfts, scheme.size_counts, run.grid, run.clock)
        events.append(event)
        when = f"from {disturbance.start or 'the start'} until {disturbance.end or 'the end'}"
        if event.end <= 0 or event.start >= run.clock.end:
            notes.warn("disturbance", f"the one {when} is outside the run")
        else:
            where = "its region" if run.grid.part_of else f"{event.cells.sum():,} cells"
            notes.say(
                "disturbance",
                f"{disturbance.rate} on {', '.join(disturbance.pfts)} in {where}, {when}",
            )
    given = list(dict.fromkeys((*streams, *forcing.constant, *["local_litter"] * bool(forcing.litter_share))))
    return Inputs(
        slots,
        streams,
        np.nan_to_num(shares) if forcing.litter_share else None,
        events,
        read_changes(forcing.changes, slots, given, run, notes),
        relays(slots, scheme, run.grid, layers),
        TileExchange(tiling, slots, run.grid) if tiling else None,
    )
