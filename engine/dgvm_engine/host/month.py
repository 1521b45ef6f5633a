"""The carbon and the mortality that a month hands to plants, and the deficit that their dead take away."""

from typing import NamedTuple

from dgvm_engine.host.deficit import deficit_repaid, starvation_exposure
from dgvm_engine.host.life_history import mortality_of_haste, seed_supply
from dgvm_engine.numerics.arrays import Floats, Records
from dgvm_engine.numerics.jit import entry_kernel

MOST_DEFICIT = 0.9


class Sheet(NamedTuple):
    """The working of one month. Arrays are (pft, cell), and `exposure` is (pft, size, cell)."""

    before: Floats
    """The plants' carbon as the month is handed over."""
    supply: Floats
    owed: Floats
    limit: Floats
    """The share of their biomass that they may owe."""
    seeding: Floats
    repaid: Floats
    kept: Floats
    """The share of the dead that is left when their deficit has been taken off."""
    exposure: Floats


class Gathered(NamedTuple):
    """An account's own arrays, and the plants' carbon at their last census."""

    assimilate: Floats
    earned: Floats
    usual: Floats
    exposure: Floats
    carbon: Floats


@entry_kernel
def open_month(
    pfts: Records,
    given: Gathered,
    stress: Floats,
    fire: Floats,
    foliage: Floats,
    survival: Floats,
    years: float,
    months: float,
    sheet: Sheet,
) -> None:
    """Fill in what the plants are handed. `months` is the span of the running mean of assimilate.

    It is 0 under the older sets, which have neither that nor what follows from it. `foliage` has no rows
    under a host.
    """
    for pft in range(pfts.size):
        for k in range(given.carbon.shape[1]):
            before = sheet.before[pft, k] = given.carbon[pft, k]
            sheet.supply[pft, k] = max(given.assimilate[pft, k], 0.0)
            sheet.owed[pft, k] = max(0.0 - given.assimilate[pft, k], 0.0)
            limit, haste = pfts[pft].deficit_limit, 0.0
            if foliage.shape[0]:
                limit = min(limit + (foliage[pft, k] / before if before > 0.0 else 0.0), MOST_DEFICIT)
            if months:
                given.usual[pft, k] += (given.earned[pft, k] / years - given.usual[pft, k]) / months
                haste = years * mortality_of_haste(pfts[pft], given.usual[pft, k])
            sheet.limit[pft, k], sheet.seeding[pft, k] = limit, survival[pft, k]
            starving = starvation_exposure(sheet.owed[pft, k], before, limit)
            for size in range(given.exposure.shape[1]):
                of_weather = stress[pft, k] + fire[pft, size, k]
                sheet.exposure[pft, size, k] = given.exposure[pft, size, k] + starving + of_weather + haste
    if months:
        seed_supply(pfts, given.usual, sheet.seeding)


@entry_kernel
def close_month(given: Gathered, sheet: Sheet) -> None:
    """After the plants' step and census: fill in what is `repaid` and `kept`, and carry the deficit on."""
    for pft in range(given.carbon.shape[0]):
        for k in range(given.carbon.shape[1]):
            before, after, owed = sheet.before[pft, k], given.carbon[pft, k], sheet.owed[pft, k]
            repaid = sheet.repaid[pft, k] = deficit_repaid(owed, before, after, sheet.limit[pft, k])
            lost = before + sheet.supply[pft, k] - after
            sheet.kept[pft, k] = 1.0 - min(repaid / lost, 1.0) if lost > 0.0 else 1.0
            given.assimilate[pft, k], given.earned[pft, k] = repaid - owed, 0.0
