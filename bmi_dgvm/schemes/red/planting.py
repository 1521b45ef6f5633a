"""RED's mass classes from an inventory."""

import numpy as np

from bmi_dgvm.readers.case import Case
from bmi_dgvm.readers.inventory import read_stands
from bmi_dgvm.readers.inventory.stems import Stems
from dgvm_engine.demography.red.vegetation import Red
from dgvm_engine.numerics.arrays import Floats


def plant(case: Case) -> None:
    """Share each stem between the two classes around its carbon, which keeps both its count and its carbon.

    Beyond the first and the last class only the carbon can be kept.
    """
    scheme, stands = case.demography(Red), read_stands(case)
    planted = scheme.outputs.by_size["stems"].copy()
    formulas = (
        f"{scheme.pfts[k].carbon_scale:g} D^{scheme.pfts[k].carbon_exponent:g} in {case.pfts.names[k]}"
        for k in np.unique(stands.mean.pft)
    )
    case.notes.say("inventory", f"the kg of carbon in a stem of D cm is {', '.join(formulas)}")

    def carbon_and_density(stems: Stems, pft: int) -> tuple[Floats, Floats]:
        stems, own = stems.only(stems.pft == pft), scheme.pfts[pft]
        return own.carbon_scale * stems.diameter**own.carbon_exponent, stems.density

    for pft in np.unique(stands.mean.pft):
        masses = scheme.fixed_fields()["class_mass"].values[pft, : scheme.size_counts[pft]]
        for cells, stems in stands.by_cells:
            carbon, density = carbon_and_density(stems, pft)
            held = np.clip(carbon, masses[0], masses[-1])
            for size, share in enumerate(np.eye(masses.size) if carbon.size else ()):
                planted[pft, size, cells] = (density * carbon / held) @ np.interp(held, masses, share)
        carbon, density = carbon_and_density(stands.mean, pft)
        if (outside := (carbon < masses[0]) | (carbon > masses[-1])).any():
            case.notes.warn(
                "inventory",
                f"{density[outside].sum() / density.sum():.0%} of the stems of {case.pfts.names[pft]} lie "
                f"outside its classes, {masses[0]:g} to {masses[-1]:.0f} kg. Their carbon is kept, and not "
                "their count",
            )
    scheme.set_stems(planted)
    case.notes.say("start", "the inventory, with the other PFTs at their minimum cover")
