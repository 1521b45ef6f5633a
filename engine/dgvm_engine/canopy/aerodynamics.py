"""Roughness from leaf area and height (Raupach 1994), and the aerodynamic conductance of neutral air."""

import math

import numpy as np

from dgvm_engine.numerics.arrays import Record
from dgvm_engine.numerics.jit import equation, kernel
from dgvm_engine.numerics.lanes import Real

VON_KARMAN = 0.41


@equation
def roughness(height: Real, lai: Real) -> tuple[Real, Real]:
    """A canopy's displacement height and roughness length [m] (Raupach 1994, eqs. 4, 7 and 8)."""
    density = np.sqrt(7.5 * lai + 1e-12)
    exposed = -np.expm1(-density) / density
    friction = np.minimum(np.sqrt(0.003 + 0.3 * lai / 2.0), 0.3)
    return height * (1.0 - exposed), height * exposed * np.exp(0.193 - VON_KARMAN / friction)


@kernel
def aerodynamic_conductance(height: Real, lai: Real, wind: Real, parameters: Record) -> Real:
    """k² u/(ln((z − d)/z0) (ln((z − d)/z0) + kB⁻¹)), the conductance to vapour [m s-1] up to the weather."""
    displacement, length = roughness(height, lai)
    above = height + parameters.reference_height - displacement
    profile = math.log(above / max(length, parameters.soil_roughness))
    resistance = profile * (profile + parameters.excess_resistance)
    return VON_KARMAN**2 * max(wind, parameters.least_wind) / resistance
