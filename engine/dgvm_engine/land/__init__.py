"""Physics that any scheme may use.

Equation numbers are those of the SEIB-DGVM model description (Sato, Itoh and Kohyama). `air` and `leaf` work
on lanes of cells, in SI units. The daily modules work on one place, in the description's units: °C, hPa, mm,
hours and grams of dry matter.
"""
