summary: >
  Forest demography as a component. NPP and local litter come in; demographic litter,
  PFT fractions and canopy conductance go out.
author: The bmi-dgvm developers
version: 0.1.0
license: MIT
