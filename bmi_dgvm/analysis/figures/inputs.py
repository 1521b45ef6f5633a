"""A run's inputs as they were understood: each through the year, and from year to year."""

from collections.abc import Mapping

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from bmi_dgvm.analysis.figure_set import Figures
from bmi_dgvm.core.errors import InputError
from bmi_dgvm.readers.case import Case
from bmi_dgvm.simulation.understood import Curve


def draw_inputs(case: Case, curves: Mapping[str, Curve]) -> Figures:
    """A row for each quantity. A label that ends in ": name" is one of several lines in its row."""
    if not (titles := list(dict.fromkeys(label.partition(": ")[0] for label in curves))):
        raise InputError("there is nothing to draw, because the config gives no forcing")
    figure = Figure(figsize=(9, 1 + 1.6 * len(titles)), layout="constrained")
    panels = figure.subplots(len(titles), 2, squeeze=False, sharex="col")
    for label, curve in curves.items():
        title, _, name = label.partition(": ")
        by_month, by_year = panels[titles.index(title)]
        by_month.plot(*curve.by(curve.months % 12 + 1), marker=".")
        by_year.plot(*curve.by(curve.months // 12), marker=".", label=name)
        by_month.set_title(title, loc="left", size="medium")
        if name:
            by_year.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize="x-small")
    for panel in panels.flat:
        panel.spines[["top", "right"]].set_visible(False)
        panel.ticklabel_format(useOffset=False)
        (low, high), size = panel.get_ylim(), max(map(abs, panel.get_ylim()))
        if high - low < 0.02 * size:  # so that rounding does not look like a trend
            panel.set_ylim(low - 0.01 * size, high + 0.01 * size)
    panels[-1, 0].set(xlabel="Month", xticks=range(1, 13))
    panels[-1, 1].set_xlabel("Year")
    panels[-1, 1].xaxis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))
    start = [note.text for note in case.notes if note.topic == "vegetation"]
    heading = f"The inputs{' (synthetic)' * case.synthetic}, as means over the land"
    figure.suptitle("\n".join([heading, *(text[0].upper() + text[1:] for text in start)]), size="medium")
    return Figures(inputs=figure)
