"""RED's monthly step in plain NumPy, straight from eqs. 5 to 13, to time and test the kernel against.

It takes positive assimilate and stable steps only, and reports nothing but litter.
"""

import numpy as np


class PlainRed:
    def __init__(self, pfts, stems):
        """`stems` has the shape (pft, size, cell)."""
        self.pfts = pfts
        self.stems = [stems[k, : pft.classes].copy() for k, pft in enumerate(pfts)]
        self.mass = [pft.seedling_mass * pft.class_ratio ** np.arange(pft.classes) for pft in pfts]
        self.area = [
            pft.seedling_crown_area * (mass / mass[0]) ** pft.crown_exponent
            for pft, mass in zip(pfts, self.mass, strict=True)
        ]
        rank = np.array([["tree", "shrub", "grass"].index(pft.group) for pft in pfts])
        self.competition = (rank[None, :] <= rank[:, None]).astype(float)

    def cover(self):
        return np.array([area @ stems for area, stems in zip(self.area, self.stems, strict=True)])

    def step(self, assimilate_per_crown, mortality, years):
        """Advance every PFT, and return its demographic litter [kg m-2 yr-1]."""
        cover = self.cover()
        gap = 1 - np.minimum(1, self.competition @ cover)
        litter = np.empty_like(cover)
        for k, pft in enumerate(self.pfts):
            stems, mass, alpha = self.stems[k], self.mass[k], pft.seed_fraction
            assimilate = assimilate_per_crown[k] * cover[k]
            scaling = (mass / mass[0]) ** pft.growth_exponent
            growth = scaling[:, None] * ((1 - alpha) * assimilate / (scaling @ stems))
            upward = stems[:-1] * growth[:-1] / np.diff(mass)[:, None]
            dying = mortality[k] * stems
            litter[k] = alpha * assimilate * (1 - gap[k]) + mass @ dying + growth[-1] * stems[-1]
            change = -dying
            change[0] += alpha * assimilate * gap[k] / mass[0]
            change[:-1] -= upward
            change[1:] += upward
            stems += years * change
            added = np.maximum(pft.minimum_cover - self.area[k] @ stems, 0) / self.area[k][0]
            stems[0] += added
            litter[k] -= added * mass[0] / years
        return litter
