"""The state as named arrays, and back."""

from collections.abc import Mapping

import numpy as np

from dgvm_engine.core.records import StateTable, fields_of
from dgvm_engine.demography.ed import start, state
from dgvm_engine.demography.ed.state import Stands
from dgvm_engine.disturbance.land_use import USES
from dgvm_engine.numerics.arrays import Flags, Floats, Records
from dgvm_engine.scheme import Field, check_shapes


def _parts(
    stands: Stands, patches: int, cohorts: int
) -> list[tuple[str, tuple[str, ...], StateTable, Records]]:
    return [
        ("cell", ("cell",), state.CELL, stands.cells),
        ("pft", ("cell", "pft"), state.POPULATION, stands.populations),
        ("patch", ("cell", "patch"), state.PATCH, stands.patches[:, :patches]),
        ("cohort", ("cell", "patch", "cohort"), state.COHORT, stands.cohorts[:, :patches, :cohorts]),
    ]


def in_use(stands: Stands) -> tuple[Flags, Flags]:
    """Which places in the arrays hold a patch, and which a cohort."""
    is_patch = np.arange(stands.patches.shape[1]) < stands.cells["patches"][:, None]
    return is_patch, np.arange(stands.cohorts.shape[2]) < (stands.patches["cohorts"] * is_patch)[..., None]


def fields(stands: Stands) -> dict[str, Field]:
    """The state of every cell as named arrays. The room that is not in use is cut off, or else cleared."""
    is_patch, is_cohort = in_use(stands)
    patches, cohorts = int(stands.cells["patches"].max()), max(1, int(is_cohort.sum(axis=2).max()))
    stands.patches[~is_patch] = 0
    stands.cohorts[:, :patches, :cohorts][~is_cohort[:, :patches, :cohorts]] = 0
    return {
        name: field for part in _parts(stands, patches, cohorts) for name, field in fields_of(*part).items()
    }


def restored(setup: state.Setup, like: Stands, saved: Mapping[str, Floats]) -> Stands:
    """New arrays with a saved state in them. Raises ValueError if it does not fit."""
    if "cohort_pft" not in saved or saved["cohort_pft"].ndim != 3:
        raise ValueError("it has no cohorts")
    _, patches, cohorts = saved["cohort_pft"].shape
    room = start.cohort_room(setup)
    earlier_lack = "patch_passive", "patch_dead_wood"
    saved = {**dict.fromkeys(earlier_lack, np.zeros(saved["cohort_pft"].shape[:2])), **saved}
    stands = start.empty(setup, like.sites, like.counts, patches, max(room, cohorts))
    for part in _parts(stands, patches, cohorts):
        check_shapes(fields_of(*part), saved)
        for name, field in fields_of(*part).items():
            field.values[...] = saved[name]
    if not _is_sound(setup, stands, cohorts):
        raise ValueError("its patches or cohorts are damaged")
    is_living = stands.cohorts["density"][..., None] > 0
    has = is_living & (stands.cohorts["pft"][..., None] == np.arange(len(setup.pfts)))
    if cohorts > room or (stands.patches["cohorts"] + (~has.any(axis=2)).sum(axis=2) >= room).any():
        raise ValueError("it has more cohorts than there is room for. Use the saved run's demography")
    return stands


def _is_sound(setup: state.Setup, stands: Stands, listed: int) -> bool:
    """Whether counts and codes are within their ranges. Kernels use some as indices, unchecked."""
    counts = stands.cells["patches"]
    is_patch, is_cohort = in_use(stands)
    patches, cohorts = stands.patches[is_patch], stands.cohorts[is_cohort]
    ranges = (
        (counts, 1, stands.patches.shape[1]),
        (stands.cells["month"], -1, 11),
        (patches["use"], 0, USES - 1),
        (patches["cohorts"], 0, listed),
        (cohorts["pft"], 0, len(setup.pfts) - 1),
        (cohorts["diameter"], 0, 1e9),
        ((stands.patches["area"] * is_patch).sum(axis=1), 1 - 1e-6, 1 + 1e-6),
    )
    is_positive = all((cohorts[name] > 0).all() for name in ("density", "structural", "active_per_leaf"))
    return is_positive and all(((values >= low) & (values <= high)).all() for values, low, high in ranges)
