"""The inputs by which a host asks for a cut or for salvage."""

from bmi_dgvm.core.variables.variable import Variable

WIDEST = 5.0
"""The greatest diameter that a host can name [m]. As an upper limit it stands for none."""
_ONCE = "as the next monthly step ends; it is then set back to 0"

MANAGEMENT = (
    Variable(
        "felled_share",
        "land_vegetation{}_stem~cut__number_fraction",
        "1",
        f"Share of the stems between the cut's diameters to fell {_ONCE}",
        valid=(0.0, 1.0),
    ),
    Variable(
        "removed_share",
        "land_vegetation{}_wood~cut~removed__mass_fraction",
        "1",
        "Share of the felled wood above ground that a cut takes off the site",
        valid=(0.0, 1.0),
    ),
    Variable(
        "least_diameter",
        "land_vegetation{}_stem~cut__min_of_diameter",
        "m",
        "Diameter from which a cut fells stems",
        valid=(0.0, WIDEST),
    ),
    Variable(
        "most_diameter",
        "land_vegetation{}_stem~cut__max_of_diameter",
        "m",
        f"Diameter up to which a cut fells stems; {WIDEST:g} for no limit",
        valid=(0.0, WIDEST),
        default=WIDEST,
    ),
    Variable(
        "salvaged_share",
        "land_dead-wood~salvaged__mass_fraction",
        "1",
        f"Share of the dead wood above ground to take off the site {_ONCE}",
        valid=(0.0, 1.0),
    ),
)
