"""The steady size distribution of one PFT, which depends only on μ0 = γ m0/g0 (eq. 14)."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy import special
from scipy.optimize import elementwise, minimize_scalar

from dgvm_engine.arrays import Floats
from dgvm_engine.red.parameters import Pft

LOG_MU0_RANGE = (-30.0, 30.0)
"""At its ends, all but a 1e-13th of the plants are in the top class, or in class 0."""


@dataclass(frozen=True)
class Shape:
    """The distribution over a PFT's mass classes or, if `continuum`, over all masses from m0 up."""

    pft: Pft
    continuum: bool = False

    def class_numbers(self, mu0: Floats) -> Floats:
        """N_i/N_0, with the classes on a new first axis (B.20, B.21)."""
        leaving = self.pft.promotion() * self.pft.seedling_mass
        numbers = np.ones((self.pft.classes, *np.shape(mu0)))
        for size in range(1, self.pft.classes):
            numbers[size] = numbers[size - 1] * leaving[size - 1] / (leaving[size] + mu0)
        return numbers

    def class_shares(self, mu0: Floats) -> Floats:
        """The share of plants in each class. In the continuum, class i spans m_i to m_(i+1)."""
        if self.continuum:
            larger = np.array([share_above(mass, mu0, self.pft) for mass in self.pft.scaling(1)])
            return -np.diff(larger, axis=0, append=0.0)
        numbers = self.class_numbers(mu0)
        return numbers / numbers.sum(axis=0)

    def mean(self, exponent: float, mu0: Floats) -> Floats:
        """The mean over plants of (m/m0)^exponent: X_G/X_N for φg, X_ν/X_N for φa and X_M/X_N for 1."""
        if self.continuum and self.pft.classes > 1:
            return _continuum_mean(exponent, mu0, self.pft.growth_exponent)
        return np.tensordot(self.pft.scaling(exponent), self.class_shares(mu0), 1)

    def gap_needed(self, mu0: Floats) -> Floats:
        """The gap fraction s at which recruits replace the dead (B.32)."""
        alpha = self.pft.seed_fraction
        return (1 - alpha) / alpha * mu0 / self.mean(self.pft.growth_exponent, mu0)

    def mortality_per_assimilate(self, mu0: Floats) -> Floats:
        """γ over the assimilate per crown area [m2 kg-1] (eq. 21, with g0 from eq. 11)."""
        pft = self.pft
        crown_per_growth = self.mean(pft.crown_exponent, mu0) / self.mean(pft.growth_exponent, mu0)
        return mu0 * (1 - pft.seed_fraction) * pft.seedling_crown_area / pft.seedling_mass * crown_per_growth

    def density_per_cover(self, mu0: Floats) -> Floats:
        """N/ν [m-2] (B.13, B.34)."""
        return 1 / (self.pft.seedling_crown_area * self.mean(self.pft.crown_exponent, mu0))

    def biomass_per_cover(self, mu0: Floats) -> Floats:
        """M/ν [kg m-2] (B.16, B.30)."""
        return self.pft.seedling_mass * self.mean(1, mu0) * self.density_per_cover(mu0)


def share_above(relative_mass: Floats | float, mu0: Floats | float, pft: Pft) -> Floats:
    """The share of plants heavier than `relative_mass` × m0 in the continuum (B.1, integrated)."""
    rest = 1 - pft.growth_exponent
    return np.exp(mu0 / rest * (1 - relative_mass**rest))


def _continuum_mean(exponent: float, mu0: Floats, growth_exponent: float) -> Floats:
    """x^−a e^x Γ(a + 1, x) (B.3, B.5), by its asymptotic series where e^x would overflow."""
    a, x = exponent / (1 - growth_exponent), mu0 / (1 - growth_exponent)
    near, far = np.minimum(x, 500.0), np.maximum(x, 500.0)
    series = 1 + sum(special.poch(a - n + 1, n) / far**n for n in range(1, 10))
    exact = near**-a * np.exp(near) * special.gamma(a + 1) * special.gammaincc(a + 1, near)
    return np.where(x < 500.0, exact, series)


def solve_mu0(relation: Callable[[Floats], Floats], target: Floats) -> Floats:
    """The μ0 at which a monotonic `relation` meets `target`, or the nearer end of the range of μ0."""

    def miss(log_mu0: Floats, log_target: Floats) -> Floats:
        return np.log(relation(np.exp(log_mu0))) - log_target

    ends = relation(np.exp(np.array(LOG_MU0_RANGE)))
    log_mu0 = np.where(target <= ends.min(), LOG_MU0_RANGE[ends.argmin()], LOG_MU0_RANGE[ends.argmax()])
    inside = (target > ends.min() * (1 + 1e-12)) & (target < ends.max() * (1 - 1e-12))
    if inside.any():
        close = {"xatol": 1e-15, "fatol": 4e-16}
        found = elementwise.find_root(miss, LOG_MU0_RANGE, args=(np.log(target[inside]),), tolerances=close)
        log_mu0[inside] = found.x
    return np.exp(log_mu0)


def best_class_ratio(pft: Pft, mu0: float = 0.25) -> float:
    """The ξ that brings a PFT's steady cover closest to that of the continuum (Appendix B3)."""
    if pft.classes == 1:
        return pft.class_ratio

    def gap(log_ratio: float) -> float:
        return float(Shape(replace(pft, class_ratio=np.exp(log_ratio))).gap_needed(np.array(mu0)))

    widest = np.log(1e12) / (pft.classes - 1)
    return float(np.exp(minimize_scalar(gap, bounds=(1e-4, widest), options={"xatol": 1e-9}).x))
