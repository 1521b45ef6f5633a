"""The plants as a host's tiles hold them. A tile has any number of PFTs, and a grass may be on three."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from dgvm_engine.disturbance.land_use import FARMED_COVER, FARMLAND, Use
from dgvm_engine.drivers.driver import UnderHost
from dgvm_engine.drivers.host.allometry import carbon_at, find_heights
from dgvm_engine.numerics.arrays import Flags, Floats, Ints, Records, ratio, row_sum
from dgvm_engine.numerics.jit import entry_kernel
from dgvm_engine.scheme import Basis

ORGANS = ("leaf_carbon", "wood_carbon", "root_carbon", "reserve_carbon")


class Member(NamedTuple):
    """The plants of one PFT on one tile: those on a kind of farmland, or else all that no such tile has."""

    tile: int
    pft: int
    use: Use = Use.natural


class Tiling:
    """Turns amounts by PFT into amounts by tile, and a host's inputs the other way.

    A grass that is on several tiles is one pool of carbon, which they share by their cover.
    """

    def __init__(
        self, driver: UnderHost[Any], tiles: Records, members: Sequence[Member], in_band: Flags, basis: Basis
    ) -> None:
        """The first `members` are each PFT's natural one, in order. `tiles` have the host's allometry.

        A tile's inputs go to a PFT where that is `in_band` (pft, cell), or has plants.
        """
        self.driver, self.allometry, self._in_band, self._basis = driver, tiles, in_band, basis
        self._tile, self._pft, self._use = (np.array(column) for column in zip(*members, strict=True))
        self._by_pft, self._farmed = driver.outputs.by_pft, np.flatnonzero(self._use != Use.natural)
        pfts, cells = in_band.shape
        self._densest = carbon_at(tiles, tiles["tallest"][:, None])[self._tile[:pfts]]
        self._ground = np.zeros((pfts, cells))
        self._shares = (self._use == Use.natural)[:, None] * np.ones(cells)
        """(member, cell): its part of its PFT."""

    @property
    def is_shifting(self) -> bool:
        """Whether the inputs of a PFT change with the plants, while those of its tiles stay the same."""
        return self._basis == Basis.CELL or bool(self._farmed.size)

    def follow_plants(self) -> None:
        """Share out the ground anew after the plants' step, and have the driver take its inputs on that.

        A host sees only what covers ground. So a PFT that is hidden beneath others takes from them as much as
        holds its carbon at its tile's `tallest` height.
        """
        canopy, least = self._by_pft["canopy_fraction"], self.driver.biomass() / self._densest
        ground = self._ground = np.maximum(canopy, least)
        if (taken := row_sum(ground - canopy)).any():
            ground -= (ground - least) * np.minimum(ratio(taken, row_sum(ground - least)), 1.0)
        self.driver.take_inputs_on(ground)
        self._shares[: len(canopy)] = 1.0
        for member in self._farmed:
            pft, cover = self._pft[member], self._by_pft[FARMED_COVER[self._use[member] - Use.crop]]
            self._shares[member] = np.minimum(ratio(cover[pft], canopy[pft]), self._shares[pft])
            self._shares[pft] -= self._shares[member]

    def to_tiles(self, amounts: Floats, shares: Floats | None = None) -> Floats:
        """`amounts` (pft, cell) per m² of land as (tile, cell), by each member's own or given `shares`."""
        summed, own = np.zeros((self.allometry.size, amounts.shape[1])), np.ascontiguousarray(amounts)
        _add_rows(own, self._pft, self._shares if shares is None else shares, self._tile, summed)
        return summed

    def _from_tiles(self, values: Floats, weights: Floats) -> Floats:
        summed = np.zeros(self._ground.shape)
        _add_rows(np.ascontiguousarray(values), self._tile, weights, self._pft, summed)
        return summed

    def to_pfts(self, values: Floats, is_flux: bool) -> Floats:
        """An input (tile, cell) as (pft, cell). NaN stands for what is not given, on either side.

        A PFT takes the mean of its tiles, in which a flux that is not given is 0. Fluxes that are per m² of
        land are shared out instead.
        """
        is_given = ~np.isnan(values)
        values = values if (is_whole := is_given.all()) else np.where(is_given, values, 0.0)
        if not is_flux:
            weights = (self._shares + 1e-300) * is_given[self._tile]
            weights = ratio(weights, self._from_tiles(np.ones_like(values), weights)[self._pft])
        elif self._basis == Basis.CELL:
            weights = self._parts_of_tiles()
        else:
            weights = self._shares * (self._in_band | (self._ground > 0))[self._pft]
        mean = self._from_tiles(values, weights)
        if is_whole:
            return mean
        return np.where(self._from_tiles(1.0 * is_given, np.ones_like(weights)) > 0, mean, np.nan)

    def _parts_of_tiles(self) -> Floats:
        """Each member's part of its tile's ground. Those in band share a tile that has none evenly."""
        claims = self._shares * self._ground[self._pft] + 1e-300 * self._in_band[self._pft]
        return ratio(claims, self.to_tiles(np.ones_like(self._ground), claims)[self._tile])

    def stock(self, key: str) -> Floats:
        """One of the `ORGANS`, or an output of the driver's that is no flux, by tile."""
        if key in ORGANS:
            assert self.driver.demography.anatomy
            return self.to_tiles(self.driver.organs(self.driver.demography.anatomy)[ORGANS.index(key)])
        if key == "height":
            height = np.zeros((self.allometry.size, self._ground.shape[1]))
            find_heights(self.allometry, self.stock("carbon"), self.stock("canopy_fraction"), height)
            return height
        return self.to_tiles(self._ground if key == "canopy_fraction" else self._by_pft[key])

    def flux(self, key: str, given: Mapping[str, Floats]) -> Floats:
        """A flux of the call that has just ended, by tile. It must come before `follow_plants`.

        Of a grass's tiles, each has taken in what was `given` for it, and fields have all of its removal.
        """
        amounts = self._by_pft[key]
        if not self._farmed.size:
            return self.to_tiles(amounts)
        if key == "removal":
            return self.to_tiles(amounts, self._shares_of_removal())
        if key not in given or self._basis == Basis.SHARED:
            return self.to_tiles(amounts)
        is_by_pft = self._basis == Basis.PFT
        weights = self._shares * self._ground[self._pft] if is_by_pft else self._parts_of_tiles()
        values = np.where(np.isnan(given[key]), 0.0, given[key])
        by_tile = self.to_tiles(amounts - self._from_tiles(values, weights))
        _add_rows(values, self._tile, weights, self._tile, by_tile)
        return by_tile

    def _shares_of_removal(self) -> Floats:
        claims, harvest = np.zeros_like(self._shares), self.driver.outputs.by_land_use["harvest"]
        for use in FARMLAND:
            members = np.flatnonzero(self._use == use)
            cover = self._shares[members] * self._ground[self._pft[members]]
            claims[members] = (
                ratio(cover * np.maximum(harvest[use], 0.0), row_sum(cover)) if cover.size else 0.0
            )
        shares = self._shares.copy()
        for pft in set(self._pft[self._farmed]):
            members = self._pft == pft
            whole = row_sum(claims[members])
            shares[members] = np.where(whole > 0, ratio(claims[members], whole), shares[members])
        return shares


@entry_kernel
def _add_rows(values: Floats, sources: Ints, weights: Floats, targets: Ints, sums: Floats) -> None:
    """Add the row of `values` that is each member's source, times its weights, to its row of `sums`."""
    for member in range(sources.size):
        source, weight, total = values[sources[member]], weights[member], sums[targets[member]]
        for k in range(total.size):
            total[k] += source[k] * weight[k]
