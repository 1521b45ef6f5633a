"""The tables and figures of the validation pages that every scheme has."""

import re

import numpy as np
from matplotlib.figure import Figure

from docs.generate import DOCS, markdown

LABELS = {"gpp": "GPP [gC m⁻² d⁻¹]", "et": "ET [mm d⁻¹]"}


def flux_rows(results):
    yield "Site", "GPP [gC m⁻² yr⁻¹]", "Error", "Monthly r", "ET [mm yr⁻¹]", "Error", "Monthly r"
    for result in results:
        yield flux_row(result.site.name, result)
    medians = [f"{np.median([abs(result.error(key)) for result in results]):.0%}" for key in LABELS]
    yield "Median size", "", medians[0], "", "", medians[1], ""
    for result in results:
        if years := result.site.faulty_years:
            yield flux_row(f"{result.site.name} without {', '.join(map(str, years))}", result.trusted())


def flux_row(label, result):
    row = [label]
    for key in LABELS:
        row += [
            "{:.0f} / {:.0f}".format(*result.annual(key)),
            f"{result.error(key):+.0%}",
            f"{result.correlation(key):.2f}",
        ]
    return row


def stand_rows(results, expected):
    yield (
        "Site",
        "Expected",
        "Shares of NPP",
        "Peak LAI",
        "Basal area [m² ha⁻¹]",
        "Carbon [kg m⁻²]",
        "Stems ha⁻¹ under / over 20 cm",
    )
    for r in results:
        shares = ", ".join(
            f"{pft} {r.shares[pft]:.0%}"
            for pft in sorted(r.shares, key=r.shares.get, reverse=True)
            if r.shares[pft] > 0.05
        )
        stems = f"{r.diameters[:4].sum():.0f} / {r.diameters[4:].sum():.0f}"
        yield (
            r.site.name,
            expected(r.site),
            shares,
            *(f"{number:.1f}" for number in r.stand.values()),
            stems,
        )


def draw_seasons(results, name):
    figure = Figure(figsize=(2.4 * len(results) + 0.6, 4.8), layout="constrained", dpi=110)
    for column, result in zip(
        figure.subplots(2, len(results), sharex=True, sharey="row", squeeze=False).T, results, strict=True
    ):
        column[0].set_title(result.site.name)
        for panel, key in zip(column, LABELS, strict=True):
            both = result.months[[key, f"{key}_observed"]].dropna()
            year = both.groupby(both.index.month).mean()
            panel.plot(year[f"{key}_observed"], "ko", markersize=4, label="tower")
            panel.plot(year[key], color="tab:green", label="model")
            panel.set_xticks(range(1, 13), list("JFMAMJJASOND"), size="small")
    for panel, label in zip(figure.axes[:: len(results)], LABELS.values(), strict=True):
        panel.set_ylabel(label)
    figure.axes[0].legend(frameon=False)
    figure.savefig(DOCS / "figures" / name)


def fill(scheme, tables, page="validation_calibrated.md"):
    page = DOCS / page
    text = page.read_text("utf-8")
    for name, rows in tables.items():
        text = re.sub(
            rf"(<!-- results: {scheme} {name} -->\n).*?(<!-- end -->)",
            rf"\g<1>\n{markdown(rows)}\n\2",
            text,
            flags=re.DOTALL,
        )
    page.write_text(text, "utf-8")
