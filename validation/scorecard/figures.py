"""The scorecard's figures, each of which sets the three schemes side by side."""

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from bmi_dgvm.analysis.figures.hindcast import draw_row
from docs.generate import DOCS
from validation.scorecard import benchmark, climates, flux_towers, hosted

COLOURS = {"red": "tab:red", "seib": "tab:green", "ed": "tab:blue"}
CLASS_COLOURS = {"forest": "#1b7837", "savanna": "#e08214", "open": "#74add1", "desert": "#8c8c8c"}


def draw_towers(tables):
    """`tables` has each scheme's table of towers."""
    figure = Figure(figsize=(10, 6.6), layout="constrained", dpi=100)
    for column, (scheme, towers) in zip(figure.subplots(2, len(tables)).T, tables.items(), strict=True):
        column[0].set_title(scheme.upper())
        for panel, (key, name), units in zip(
            column, flux_towers.FLUXES.items(), ("kgC m⁻² yr⁻¹", "mm yr⁻¹"), strict=True
        ):
            for is_aside, own in towers.groupby("set_aside"):
                style = (
                    {"c": COLOURS[scheme], "s": 36, "label": "set aside"}
                    if is_aside
                    else {"c": "0.65", "s": 14, "label": "fitted"}
                )
                panel.scatter(own[f"{key}_observed"], own[key], **style)
            span = 0, 1.05 * towers[[key, f"{key}_observed"]].max(axis=None)
            panel.axline((0, 0), slope=1, color="k", linewidth=0.6)
            panel.set(
                xlim=span, ylim=span, aspect="equal", xlabel=f"Tower's {name} [{units}]", ylabel="Model's"
            )
    figure.axes[0].legend(frameon=False)
    figure.savefig(DOCS / "figures" / "towers.png")


def draw_regrowth(data, under_host, at_sites):
    """Each of the last two has each scheme's stands, in the order of the biomes or the sites."""
    figure = Figure(figsize=(10, 6), layout="constrained", dpi=100)
    top, bottom = figure.subplots(2, 3, sharex=True)
    regrowth, mature = (
        pd.read_csv(data / "forests" / f"{name}.csv", index_col="site")
        for name in ("regrowth", "mature_biomass")
    )
    for panel, (name, biome) in zip(top, hosted.BIOMES.items(), strict=True):
        panel.plot(
            [hosted.YOUNG, hosted.YEARS], [biome.young, biome.mature], "ko", label="observed", zorder=3
        )
        panel.set_title(f"Under a host, {name}")
    for panel, (site, name) in zip(bottom, benchmark.NAMES.items(), strict=True):
        ages = regrowth.loc[site]
        panel.fill_between(
            *(ages[key] for key in ("age_mid_yr", "agcwood_p10_kgC_m2", "agcwood_p90_kgC_m2")), color="0.87"
        )
        panel.plot(benchmark.YEARS, mature.loc[site, "agb_kgC_m2"].mean(), "ko", zorder=3)
        panel.set(title=f"Under weather, {name}", xlabel="Years from bare ground")
    for row, stands in ((top, under_host), (bottom, at_sites)):
        row[0].set_ylabel("Carbon above ground [kg m⁻²]")
        for scheme, own in stands.items():
            for panel, stand in zip(row, own, strict=True):
                panel.plot(stand["carbon"], color=COLOURS[scheme], label=scheme.upper())
                panel.set_ylim(0, auto=True)
    top[0].legend(frameon=False)
    figure.savefig(DOCS / "figures" / "regrowth.png")


def draw_globe(data, tables):
    """`tables` has each scheme's table of cells."""
    figure, land = Figure(figsize=(11, 5.6), layout="constrained", dpi=100), climates.land(data)
    outline, first = (
        land.assign(one=1).pivot(index="lat", columns="lon", values="one"),
        next(iter(tables.values())),
    )
    maps = {"Potential vegetation": first["expected"]} | {
        scheme.upper(): cells["class"] for scheme, cells in tables.items()
    }
    for panel, (title, classes) in zip(figure.subplots(2, 2).flat, maps.items(), strict=True):
        panel.pcolormesh(outline.columns, outline.index, outline, cmap="Greys", vmin=0, vmax=8)
        panel.scatter(first["lon"], first["lat"], c=classes.map(CLASS_COLOURS), s=16)
        panel.set(title=title, aspect="equal", xticks=[], yticks=[], xlim=(-170, 180), ylim=(-58, 84))
    keys = [
        Line2D([], [], color=colour, marker="o", linestyle="", label=name)
        for name, colour in CLASS_COLOURS.items()
    ]
    figure.legend(handles=keys, loc="outside lower center", ncols=len(keys), frameon=False)
    figure.suptitle("Grown from bare ground under synthetic days, made from a real monthly climate")
    figure.savefig(DOCS / "figures" / "globe.png")


def draw_stands(tables):
    """`tables` has each scheme's hindcasts, by region."""
    regions = next(iter(tables.values()))
    figure = Figure(figsize=(10, 2.7 * len(regions)), layout="constrained", dpi=100)
    for panels, region in zip(figure.subplots(len(regions), 3), regions, strict=True):
        for panel in panels:
            panel.set_prop_cycle(color=[COLOURS[scheme] for scheme in tables])
        draw_row(panels, {scheme.upper(): own[region] for scheme, own in tables.items()})
        panels[0].set_title(region, loc="left", fontweight="bold")
    figure.axes[1].legend(frameon=False)
    figure.savefig(DOCS / "figures" / "stands.png")
