"""RED in plain NumPy, straight from the equations, to time and test the kernel against.

`PlainRed` is eqs. 5 to 13 alone. `PlainModel` adds what a coupled model must also do. Neither takes
sub-steps, shrinks plants or checks its budget.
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


class PlainModel(PlainRed):
    """NPP and litter per m² of canopy in, a carried deficit, and every output, in the default air."""

    def __init__(self, pfts, stems):
        super().__init__(pfts, stems)
        self.deficit = np.zeros((len(pfts), stems.shape[-1]))
        self.fluxes = {}

    def sums(self, weights):
        return np.array([weight @ stems for weight, stems in zip(weights, self.stems, strict=True)])

    def canopy(self, cover):
        canopy, free = np.empty_like(cover), 1.0
        for group in ("tree", "shrub", "grass"):
            members = [pft.group == group for pft in self.pfts]
            canopy[members] = cover[members] * np.minimum(1, free / cover[members].sum(axis=0))
            free = np.maximum(free - canopy[members].sum(axis=0), 0)
        return canopy

    def month(self, npp, local_litter, mortality):
        """Fluxes are per year."""
        cover = self.cover()
        canopy = self.canopy(cover)
        self.fluxes = {"npp": npp * canopy, "local_litter": local_litter * canopy}
        balance = (self.fluxes["npp"] - self.fluxes["local_litter"]) / 12 - self.deficit
        owed = np.maximum(-balance, 0)
        litter = self.step(12 * np.maximum(balance, 0) / cover, mortality, 1 / 12)
        self.fluxes["demographic_litter"] = litter - mortality * owed
        self.deficit = owed * (1 - mortality / 12)

    def outputs(self, npp, year_seconds):
        """Each output by PFT, and for the cell."""
        cover = self.cover()
        canopy = self.canopy(cover)
        traits = list(zip(self.pfts, self.mass, self.area, strict=True))
        height = self.sums([a * p.seedling_height * (m / m[0]) ** 0.25 for p, m, a in traits]) / cover
        lai = self.sums([a * p.seedling_lai * (m / m[0]) ** 0.25 for p, m, a in traits]) / cover
        gpp = 2 * np.maximum(npp, 0) / year_seconds / 12.011e-9
        slope = np.array([[p.stomatal_slope / (400 - p.co2_compensation) / 1.5116] for p in self.pfts])
        moles = 0.01 * (1 - np.exp(-0.5 * lai)) / 0.5 + slope * gpp
        by_pft = self.fluxes | {
            "carbon": self.sums(self.mass) - self.deficit,
            "crown_fraction": cover,
            "canopy_fraction": canopy,
            "stems": np.array([stems.sum(axis=0) for stems in self.stems]),
            "lai": lai * canopy,
            "conductance": 0.023645 * moles * canopy,
        }
        total = {name: values.sum(axis=0) for name, values in by_pft.items()}
        total["height"] = (height * canopy).sum(axis=0) / total["canopy_fraction"]
        return by_pft | {"height": height}, total
