"""What every scheme shares under weather with `parameter_set: global`. docs/global.md gives its equations.

Each PFT is a big leaf on the ground that its canopy covers. That makes the assimilate which a host would
give, and the drought, fire and climate in which the scheme's own plants recruit, grow and die.
"""
