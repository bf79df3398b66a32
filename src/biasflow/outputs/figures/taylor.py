"""Taylor diagrams (Taylor 2001, J. Geophys. Res. 106, 7183-7192), in units of the gauge's spread.

A series lies sd(series) / sd(gauge) from the origin, at the angle whose cosine is the correlation.
Its distance from the gauge, at (1, 0), is then the centred RMSD.
"""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Wedge
from matplotlib.ticker import MaxNLocator

from biasflow.evaluation.results import Results
from biasflow.outputs.figures.style import look
from biasflow.scores.taylor import relative_rmsd

CORRELATIONS = (0, 0.2, 0.4, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99)
NEGATIVE_CORRELATIONS = (-0.2, -0.4, -0.6, -0.8, -0.95)
HOLLOW: dict[str, Any] = {"ls": "", "mfc": "none", "mew": 0.9, "clip_on": False}
RATIO = "SD / gauge SD"
GRID, RMSD = "#d9d9d9", "#8c6d31"
# A series with a larger ratio is drawn on the rim, so that it does not crowd the others.
LARGEST_RADIUS = 3.0
KEY = (
    "Distance from the origin is the standard deviation (SD), and distance from the gauge (dotted "
    "arcs) the centred RMSD, both in units of the gauge's SD. The angle gives the correlation. A "
    f"ratio above {LARGEST_RADIUS:g} is drawn on the rim. To the right of each diagram are the "
    "same points, enlarged."
)


def taylor_points(results: Results, model: str, protocol: str) -> pd.DataFrame:
    """Columns method, station, sd_ratio and correlation, wherever both are defined."""
    metrics = ["sd_ratio", "correlation"]
    rows = pd.concat(results.score(metric, protocol, model=model) for metric in metrics)
    rows = rows[rows["method"].isin(results.methods(model))]
    table = rows.pivot(index=["method", "station"], columns="metric", values="value")
    return table.reindex(columns=metrics).dropna().reset_index()


def taylor_diagram(
    axes: Axes, detail: Axes, results: Results, model: str, points: pd.DataFrame
) -> None:
    """Draw one point for each method. They tend to crowd, so `detail` shows them enlarged."""
    radius = float(np.clip(np.ceil(4.2 * points["sd_ratio"].max()) / 4, 1.25, LARGEST_RADIUS))
    frame(axes, radius, half=bool((points["correlation"] < 0).any()))
    axes.plot(1, 0, ls="", ms=5, clip_on=False, zorder=3, **look(results, "observed"))
    by_method = points.set_index("method")[["sd_ratio", "correlation"]]
    for method in filter(by_method.index.__contains__, results.methods(model)):
        ratio, correlation = by_method.loc[method].tolist()
        style = look(results, method) | HOLLOW
        style["zorder"] = 5 if method == "raw" else 4
        length, angle = min(ratio, radius), np.arccos(np.clip(correlation, -1, 1))
        axes.plot(length * np.cos(angle), length * np.sin(angle), ms=4, **style)
        detail.plot(correlation, ratio, ms=5.5, **style)
    detail_frame(detail, points)


def detail_frame(axes: Axes, points: pd.DataFrame) -> None:
    """Plain axes of correlation and ratio around the points, with the same arcs."""
    spans = []
    for name, lowest, highest in (("correlation", -1, 1), ("sd_ratio", 1e-6, np.inf)):
        low, high = points[name].min(), points[name].max()
        margin = max(0.15 * (high - low), 0.003)
        spans.append(np.linspace(max(low - margin, lowest), min(high + margin, highest), 200))
    correlation, ratio = spans
    distances = relative_rmsd(ratio[:, None], correlation)
    for size in MaxNLocator(4, steps=[1, 2, 5, 10]).tick_values(distances.min(), distances.max()):
        arc = (1 + ratio**2 - size**2) / (2 * ratio)  # the correlation that gives this RMSD
        inside = np.flatnonzero((arc >= correlation[0]) & (arc <= correlation[-1]))
        if inside.size:
            axes.plot(arc, ratio, color=RMSD, ls=":", lw=0.5)
            end = arc[inside[-1]], ratio[inside[-1]]
            axes.annotate(f"{size:g}", end, (2, 0), textcoords="offset points", color=RMSD, size=6)
    axes.axhline(1, color="black", ls="--", lw=0.5)
    axes.set(xlim=correlation[[0, -1]], ylim=ratio[[0, -1]], xlabel="Correlation", ylabel=RATIO)
    axes.locator_params(nbins=3, steps=[1, 2, 5, 10])
    axes.set_box_aspect(1)


def frame(axes: Axes, radius: float, half: bool) -> None:
    """A quarter circle, or a half one where some correlation is negative."""
    rim = Wedge((0, 0), radius, 0, 180 if half else 90, fill=False, lw=0.8, clip_on=False)
    axes.add_patch(rim)
    turn = np.linspace(0, np.pi, 120)
    steps = np.arange(0, radius + 0.01, 0.5 if radius <= 2 else 1)

    def arc(centre: float, size: float, colour: str, dashes: str) -> None:
        x, y = centre + size * np.cos(turn), size * np.sin(turn)
        axes.plot(x, y, color=colour, ls=dashes, lw=0.5)[0].set_clip_path(rim)

    for size in steps[1:]:
        arc(0, size, GRID, "-")
        arc(1, size, RMSD, ":")
        x, y = 1 - 0.6 * size, 0.8 * size
        if np.hypot(x, y) < 0.95 * radius and (half or x > 0.1):
            axes.text(x, y, f"{size:g}", color=RMSD, size=6, ha="right", va="bottom")
    arc(0, 1, "black", "--")
    for correlation in CORRELATIONS + (NEGATIVE_CORRELATIONS if half else ()):
        x, y = radius * correlation, radius * np.sqrt(1 - correlation**2)
        axes.plot([0, x], [0, y], color=GRID, lw=0.5, zorder=0)
        along_radius(axes, f"{correlation:g}", radius, np.arccos(correlation), 2, size=6.5)
    along_radius(axes, "Correlation", radius, np.pi / 4, 21, size=7.5, rotation=-45)
    axes.set(xlim=(-radius if half else 0, radius * 1.12), ylim=(0, radius * 1.1), aspect=1)
    axes.set_xticks(steps, [f"{step:g}" for step in steps])
    axes.set_yticks([])
    axes.spines[:].set_visible(False)
    axes.set_xlabel(RATIO)


def along_radius(
    axes: Axes, text: str, radius: float, angle: float, gap: float, size: float, rotation: float = 0
) -> None:
    """Write outside the rim, `gap` points from it."""
    way = np.array([np.cos(angle), np.sin(angle)])
    offset = way * (gap + (0 if rotation else 0.3 * len(text) * size * abs(way[0]) + 0.4 * size))
    axes.annotate(
        text, tuple(radius * way), tuple(offset), textcoords="offset points",
        ha="center", va="center", size=size, rotation=rotation,
    )  # fmt: skip
