"""Taylor diagrams (Taylor 2001, J. Geophys. Res. 106, 7183-7192), in units of the gauge's spread.

A series lies sd(series) / sd(gauge) from the origin, at the angle whose cosine is the correlation.
Its distance from the gauge, at (1, 0), is then the centred RMSD.
"""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import Wedge
from matplotlib.ticker import MaxNLocator

from biasflow.evaluation.results import Results
from biasflow.outputs.figures.style import PAGE_WIDTH, label, look, named_rows
from biasflow.scores.taylor import relative_rmsd
from biasflow.series.record import Floats

CORRELATIONS = (0, 0.3, 0.5, 0.7, 0.9, 0.99)
NEGATIVE_CORRELATIONS = (-0.5, -0.9)
GRID, RMSD = "#d9d9d9", "#8c6d31"
# A series with a larger ratio is drawn on the rim, so that it does not crowd the others.
LARGEST_RADIUS = 3.0
KEY = (
    "In the first panel the black dot is the gauge. The angle gives the correlation (r), the "
    "distance from the origin the standard deviation (SD), and the distance from the gauge the "
    "centred RMSD (dotted arcs), both in units of the gauge's SD. An SD above "
    f"{LARGEST_RADIUS:g} is drawn on the rim. The methods lie close together, so the next panels "
    "enlarge their part of the diagram, which may leave out the raw model. The lowest have a mark "
    "for each station, and changes are from the raw model."
)


def taylor_points(results: Results, model: str, protocol: str) -> pd.DataFrame:
    """Columns method, station, sd_ratio and correlation, wherever both are defined."""
    metrics = ["sd_ratio", "correlation"]
    rows = pd.concat(results.score(metric, protocol, model=model) for metric in metrics)
    rows = rows[rows["method"].isin(results.methods(model))]
    table = rows.pivot(index=["method", "station"], columns="metric", values="value")
    return table.reindex(columns=metrics).dropna().reset_index()


def taylor_figure(
    results: Results, model: str, diagrams: Mapping[str, pd.DataFrame], points: pd.DataFrame
) -> Figure:
    """A diagram for each title, all on one scale, and below them all `points` by method."""
    methods = [m for m in results.methods(model) if m in set(points["method"])]
    columns = min(len(diagrams) + 1, 4)
    rows = -(-(len(diagrams) + 1) // columns)
    heights = [rows * min(PAGE_WIDTH / columns + 0.15, 3), 0.6 + 0.19 * len(methods)]
    figure = Figure(figsize=(PAGE_WIDTH, sum(heights)), layout="constrained")
    halves = figure.add_gridspec(2, 1, height_ratios=heights)
    upper, lower = (figure.add_subfigure(halves[n]) for n in (0, 1))
    shown = pd.concat(diagrams.values())
    radius = float(np.clip(np.ceil(4.2 * shown["sd_ratio"].max()) / 4, 1.25, LARGEST_RADIUS))
    grid = upper.add_gridspec(rows, columns)
    whole = upper.add_subplot(grid[0], title="The whole diagram")
    frame(whole, radius, half=bool((shown["correlation"] < 0).any()))
    whole.plot(1, 0, "o", color="black", ms=5, clip_on=False)
    for place, (title, own) in enumerate(diagrams.items(), start=1):
        axes = upper.add_subplot(grid[place], title=title)
        length = own["sd_ratio"].clip(upper=radius).to_numpy()
        angle = np.arccos(own["correlation"].clip(-1, 1).to_numpy())
        spots = np.column_stack([length * np.cos(angle), length * np.sin(angle)])
        corrected = spots[(own["method"] != "raw").to_numpy()]
        enlarged(axes, corrected if len(corrected) > 1 else spots)
        for spot, method in zip(spots, own["method"], strict=True):
            axes.plot(*spot, mfc="none", mew=1, ms=5, **look(results, method))
            whole.plot(*spot, mfc="none", mew=0.5, ms=2.5, clip_on=False, **look(results, method))
    by_method(list(lower.subplots(1, 3, sharey=True)), results, methods, points)
    return figure


def by_method(axes: list[Axes], results: Results, methods: list[str], points: pd.DataFrame) -> None:
    """Correlation and RMSD differ more between stations than methods, so raw's is taken off."""
    table = points.assign(rmsd=relative_rmsd(points["sd_ratio"], points["correlation"]))
    raw = table[table["method"] == "raw"].set_index("station")
    for panel, (measure, title, level) in zip(
        axes,
        (
            ("correlation", "Change in correlation\n(higher is better)", 0),
            ("rmsd", "Change in centred RMSD\n(lower is better)", 0),
            ("sd_ratio", "SD / gauge SD\n(1 is best)", 1),
        ),
        strict=True,
    ):
        values = table[measure] - (0 if level else table["station"].map(raw[measure]))
        panel.axvline(level, color="black", lw=0.7)
        for row, method in enumerate(methods):
            own = values[table["method"] == method]
            panel.plot(own, [row] * len(own), ls="", mfc="none", mew=0.8, **look(results, method))
        panel.set_xlabel(title, size=7.5)
        panel.locator_params(axis="x", nbins=4)
    named_rows(axes, [label(method) for method in methods])


def enlarged(axes: Axes, spots: Floats) -> None:
    """The square of the diagram that holds these points, with its three kinds of line labelled."""
    middle = (spots.min(axis=0) + spots.max(axis=0)) / 2
    reach = max(0.68 * np.ptp(spots, axis=0).max(), 0.02)
    x, y = np.meshgrid(*(np.linspace(at - reach, at + reach, 40) for at in middle))
    for name, field, colour, dashes in (
        ("r", x / np.hypot(x, y), "#8a8a8a", "-"),
        ("SD", np.hypot(x, y), "#333333", "--"),
        ("RMSD", np.hypot(x - 1, y), RMSD, ":"),
    ):
        levels = MaxNLocator(4, steps=[1, 2, 5, 10]).tick_values(field.min(), field.max())
        lines = axes.contour(x, y, field, levels, colors=colour, linestyles=dashes, linewidths=0.5)
        axes.clabel(lines, fmt=f"{name} %g", fontsize=5.5, inline_spacing=1)
    axes.set(xticks=[], yticks=[], aspect=1, xlim=x[0, [0, -1]], ylim=y[[0, -1], 0])
    axes.spines[:].set(visible=True, color=GRID)


def frame(axes: Axes, radius: float, half: bool) -> None:
    """A quarter circle, or a half one where some correlation is negative."""
    rim = Wedge((0, 0), radius, 0, 180 if half else 90, fill=False, lw=0.8, clip_on=False)
    axes.add_artist(rim)
    turn = np.linspace(0, np.pi, 90)
    circle = np.column_stack([np.cos(turn), np.sin(turn)])
    steps = np.arange(0, radius + 0.01, 0.5 if radius <= 2 else 1)
    angles = np.arccos(CORRELATIONS + (NEGATIVE_CORRELATIONS if half else ()))
    ends = radius * np.column_stack([np.cos(angles), np.sin(angles)])
    for curves, colour, dashes in (
        ([size * circle for size in steps] + [np.array([(0, 0), end]) for end in ends], GRID, "-"),
        ([size * circle + (1, 0) for size in steps[1:]], RMSD, ":"),
        ([circle], "black", "--"),
    ):
        lines = LineCollection(curves, colors=colour, linestyles=dashes, lw=0.5, zorder=1)
        axes.add_collection(lines, autolim=False).set_clip_path(rim)
    for x, y in ends:
        axes.text(1.02 * x, 1.02 * y, f"{x / radius:.2f}".rstrip("0").rstrip("."), size=6.5,
                  ha="left" if x > 0.4 * radius else "center" if x > -0.1 else "right")  # fmt: skip
    for size in steps[1:]:
        if np.hypot(*(spot := (1 - 0.8 * size, 0.6 * size))) < radius and (half or spot[0] > 0):
            axes.text(*spot, f"{size:g}", size=6, color=RMSD, ha="center", va="bottom")
    for step in steps:
        axes.text(step, -0.04 * radius, f"{step:g}", size=6.5, ha="center", va="top")
    corner = 0.87 * radius
    axes.text(corner, corner, "Correlation", size=7, rotation=-45, ha="center", va="center")
    axes.set(xlim=(-1.2 * radius if half else -0.05, 1.2 * radius), aspect=1)
    axes.set_ylim(-0.12 * radius, 1.1 * radius)
    axes.set_axis_off()
