"""The ages of ED's patches."""

from matplotlib.figure import Figure

from bmi_dgvm.analysis.results import Results


def patches(results: Results, figure: Figure) -> None:
    """The land and its carbon at the end, by the years since it was disturbed."""
    if not all(name in results for name in ("landFrac_patch_age", "cVeg_patch_age")):
        return
    area, carbon = (
        results.last(f"{name}_patch_age") @ results.grid.area_shares() for name in ("landFrac", "cVeg")
    )
    ages, present = results.last("patch_age"), area > 0
    figure.set_size_inches(10, 4)
    for panel, values, label in zip(
        figure.subplots(1, 2),
        (100 * area[present], carbon[present] / area[present]),
        ("Land [%]", "Vegetation carbon on that land [kg m⁻²]"),
        strict=True,
    ):
        panel.bar(ages[present], values, 0.9 * ages[1], align="edge", color="#2fa37c")
        panel.set(
            xlabel="Years since disturbance; the last class is open",
            ylabel=label,
            xlim=(0, ages[-1] + ages[1]),
        )
        panel.spines[["top", "right"]].set_visible(False)
