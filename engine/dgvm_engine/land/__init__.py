"""Physics that any scheme may use.

Equation numbers are those of the SEIB-DGVM model description (Sato, Itoh and Kohyama). `air` is in SI units.
The other modules work on one place and one day, in the description's units: °C, hPa, mm, hours and
grams of dry matter.
"""
