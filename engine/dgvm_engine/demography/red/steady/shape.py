"""The steady size distribution of one PFT, which depends only on μ0 = γ m0/g0 (eq. 14)."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from dgvm_engine.demography.red.parameters import Pft
from dgvm_engine.numerics.arrays import Floats, row_sum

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
        return numbers / row_sum(numbers)

    def mean(self, exponent: float, mu0: Floats) -> Floats:
        """The mean over plants of (m/m0)^exponent: X_G/X_N for φg, X_ν/X_N for φa and X_M/X_N for 1."""
        if self.continuum and self.pft.classes > 1:
            return _continuum_mean(exponent, mu0, self.pft.growth_exponent)
        numbers = self.class_numbers(mu0)
        return row_sum((numbers.T * self.pft.scaling(exponent)).T) / row_sum(numbers)

    def gap_needed(self, mu0: Floats) -> Floats:
        """The gap fraction s at which recruits replace the dead (B.32)."""
        alpha = self.pft.seed_fraction
        return (1 - alpha) / alpha * mu0 / self.mean(self.pft.growth_exponent, mu0)

    def mortality_per_assimilate(self, mu0: Floats) -> Floats:
        """γ over the assimilate per crown area [m2 kg-1] (eq. 21, with g0 from eq. 11)."""
        pft = self.pft
        crown_per_growth = self.mean(pft.crown_exponent, mu0) / self.mean(pft.growth_exponent, mu0)
        return (
            mu0
            * (1 - pft.seed_fraction)
            * pft.seedling_crown_area
            / pft.seedling_mass
            * crown_per_growth
            * pft.kept_share
        )

    def density_per_cover(self, mu0: Floats) -> Floats:
        """N/ν, the plants for each m² of crown [m-2] (B.13, B.34)."""
        return 1 / (self.pft.seedling_crown_area * self.mean(self.pft.crown_exponent, mu0))

    def biomass_per_cover(self, mu0: Floats) -> Floats:
        """M/ν, the carbon for each m² of crown [kg m-2] (B.16, B.30)."""
        return self.pft.seedling_mass * self.mean(1, mu0) * self.density_per_cover(mu0)


def share_above(relative_mass: Floats | float, mu0: Floats | float, pft: Pft) -> Floats:
    """The share of plants heavier than `relative_mass` × m0 in the continuum (B.1, integrated)."""
    rest = 1 - pft.growth_exponent
    return np.exp(mu0 / rest * (1 - relative_mass**rest))


def _continuum_mean(exponent: float, mu0: Floats, growth_exponent: float) -> Floats:
    """x^−a e^x Γ(a + 1, x) (B.3, B.5), by its asymptotic series where e^x would overflow."""
    from scipy import special  # a run that starts from mass classes need not wait for SciPy to load

    a, x = exponent / (1 - growth_exponent), mu0 / (1 - growth_exponent)
    near, far = np.minimum(x, 500.0), np.maximum(x, 500.0)
    series = 1 + sum(special.poch(a - n + 1, n) / far**n for n in range(1, 10))
    exact = near**-a * np.exp(near) * special.gamma(a + 1) * special.gammaincc(a + 1, near)
    return np.where(x < 500.0, exact, series)


def solve_mu0(relation: Callable[[Floats], Floats], target: Floats) -> Floats:
    """The μ0 at which a monotonic `relation` meets `target`, or the nearer end of the range of μ0.

    A table of the inverse gives five digits, and each correction by the same table adds two more. SciPy's
    root finders take several times as long on a global grid.
    """
    grid = np.linspace(*LOG_MU0_RANGE, 2**13)
    table = np.log(relation(np.exp(grid)))
    if table[0] > table[-1]:
        grid, table = grid[::-1], table[::-1]
    table = np.maximum.accumulate(table)  # rounding aside, it is sorted already

    def inverse(values: Floats) -> Floats:
        return np.interp(np.log(np.maximum(values, 1e-300)), table, grid)

    mu0 = np.exp(np.where(target <= np.exp(table[0] + 1e-12), grid[0], grid[-1]))
    inside = (target > np.exp(table[0] + 1e-12)) & (target < np.exp(table[-1] - 1e-12))
    root = first_guess = inverse(target[inside])
    for _ in range(5):
        root = np.clip(root + (first_guess - inverse(relation(np.exp(root)))), *LOG_MU0_RANGE)
    mu0[inside] = np.exp(root)
    return mu0


def best_class_ratio(pft: Pft, mu0: float = 0.25) -> float:
    """The ξ that brings a PFT's steady cover closest to that of the continuum (Appendix B3)."""
    from scipy.optimize import minimize_scalar

    if pft.classes == 1:
        return pft.class_ratio

    def gap(log_ratio: float) -> float:
        return float(Shape(replace(pft, class_ratio=np.exp(log_ratio))).gap_needed(np.array(mu0)))

    widest = np.log(1e12) / (pft.classes - 1)
    return float(np.exp(minimize_scalar(gap, bounds=(1e-4, widest), options={"xatol": 1e-9}).x))
