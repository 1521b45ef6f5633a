"""Regenerate RED's part of docs/validation_calibrated.md.

python -m validation.red_page TOWERS
"""

import sys

from validation import page, towers

if __name__ == "__main__":
    sites = [site for site in towers.SITES if towers.files(site, sys.argv[1])]
    results = [towers.simulate(site, sys.argv[1], scheme="red") for site in sites]
    page.draw_seasons(results, "red_tower_seasons.png")
    stands = [
        (*row[:4], row[5]) for row in page.stand_rows(results, lambda site: site.red_pft)
    ]  # no diameters
    page.fill("red", {"fluxes": page.flux_rows(results), "stands": stands})
