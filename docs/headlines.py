"""Fill the measured tables of the README and the manual. Run it with `python -m docs.headlines`."""

import re

from benchmarks import results
from bmi_dgvm.schemes import SCHEMES
from docs.generate import DOCS, markdown
from validation.scorecard import report

PAGES = (DOCS.parent / "README.md", DOCS / "speed.md", DOCS / "validation.md")


def headlines():
    """The README's table, from the results that the validation and speed pages show."""
    scores = report.kept("global").set_index(["test", "quantity", "scheme"])
    years, (_, *steps) = results.kept("year"), results.kept("exchange")

    def per_cent(test, quantity):
        return (f"{scores.loc[(test, quantity, scheme), 'value']:.0f}%" for scheme in SCHEMES)

    def over_no_change(scheme):
        own = scores.xs(("RMSE by plot, over that of no change", scheme), level=("quantity", "scheme"))
        return f"{own['value'].min():.2f} to {own['value'].max():.2f}"

    def cost_of_a_year(scheme):
        column = years[0].index("`global`")
        return f"{max(float(row[column]) for row in years if row[0] == scheme.upper()):.0f} ms"

    yield "", *(scheme.upper() for scheme in SCHEMES)
    for flux in ("GPP", "ET"):
        label = f"Median error in {flux} at nine towers that no fit saw"
        yield label, *per_cent("Towers set aside", f"Median error in {flux} [%]")
    label = "Error in the growth of plots that no fit saw, over that of no change, in four regions"
    yield label, *map(over_no_change, SCHEMES)
    label = "Land with the right class of vegetation (**fitted** to the same map)"
    yield label, *per_cent("The globe", "Cells of the right class [%]")
    yield "CPU time for a year of a lone forest cell, under weather", *map(cost_of_a_year, SCHEMES)
    yield "The same, among 10,000 cells", f"{results.kept('many_cells')[1][1]} ms", "", ""
    yield "CPU time for a coupled day of one cell, under a host", *(f"{time} µs" for time in steps[0][1:])


def with_results(text):
    """A page with each `<!-- measured: NAME -->` table made anew."""

    def table(found):
        rows = headlines() if found[1] == "headlines" else results.kept(found[1])
        return f"<!-- measured: {found[1]} -->\n\n{markdown(rows)}\n<!-- end -->"

    return re.sub(r"<!-- measured: (\w+) -->.*?<!-- end -->", table, text, flags=re.DOTALL)


if __name__ == "__main__":
    for page in PAGES:
        page.write_text(with_results(page.read_text("utf-8")), "utf-8")
