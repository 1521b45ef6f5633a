"""Soil water between a host's layers and ours. The host's lowest is taken to reach as deep as ours do."""

from collections.abc import Sequence

import numpy as np

from dgvm_engine.land.soil_water import DEPTHS
from dgvm_engine.numerics.arrays import Floats, ratio

OUR_LAYERS = tuple(depth / 1000.0 for depth in DEPTHS)
"""Their thicknesses [m]."""


class HostLayers:
    """The layers of a host's soil, from the top down. Arrays are (layer, cell)."""

    def __init__(self, thicknesses: Sequence[float]) -> None:
        """`thicknesses` are in m. A layer that lies beneath ours has no part in either exchange."""
        ours, theirs = np.cumsum([0.0, *OUR_LAYERS]), np.cumsum([0.0, *thicknesses])
        self.count = len(thicknesses)
        theirs[-1] = max(theirs[-1], ours[-1])
        shared = np.minimum(ours[1:, None], theirs[1:]) - np.maximum(ours[:-1, None], theirs[:-1])
        self._overlaps = np.where(shared > 1e-9, shared, 0.0)[..., None]
        """(ours, theirs, 1) [m]."""

    def to_ours(self, moisture: Floats) -> Floats:
        """The water content of our layers: the mean by depth over those of the host's that are not NaN."""
        weights = self._overlaps * ~np.isnan(moisture)
        means = ratio((weights * np.nan_to_num(moisture)).sum(axis=1), weights.sum(axis=1))
        return np.where(weights.any(axis=1), means, np.nan)

    def to_theirs(self, moisture: Floats) -> Floats:
        """The water content of the host's layers, from that of ours."""
        depths = self._overlaps.sum(axis=0)
        return np.where(
            depths > 0, ratio((self._overlaps * moisture[:, None]).sum(axis=0), depths), moisture[-1]
        )

    def share_uptake(self, uptake: Floats, available: Floats) -> Floats:
        """Root uptake from our layers as that from the host's, by their `available` water content.

        So none is taken from a layer that the host has at its wilting point, while another has water.
        """
        weights = self._overlaps * (available + 1e-12)
        return (uptake[:, None] * weights / weights.sum(axis=1, keepdims=True)).sum(axis=0)
