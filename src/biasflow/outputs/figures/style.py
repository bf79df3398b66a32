"""One look for all figures: sized for a journal, in colours that everyone can tell apart."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from biasflow.evaluation.results import Results
from biasflow.series.record import Floats
from biasflow.study import Study
from biasflow.study.names import label, run_label

PAGE_WIDTH = 7.2  # inches: two columns
# Okabe and Ito's colours, then some of Paul Tol's. Markers tell methods apart in grey too.
COLOURS = (
    "#0072B2", "#E69F00", "#009E73", "#CC79A7", "#D55E00",
    "#56B4E9", "#332288", "#999933", "#882255", "#44AA99",
)  # fmt: skip
MARKERS = "os^DvP<X>hp*"
# Each method's colour and marker in every study. Those that are often compared differ most.
METHOD_LOOKS = {
    "observed": ("black", "o"), "raw": ("#808080", "x"),
    "baseline": ("#4d4d4d", "+"), "climatology": ("#4d4d4d", "1"),
    "linear_scaling": ("#0072B2", "o"), "variance_scaling": ("#44AA99", "p"),
    "loci": ("#56B4E9", "s"), "power_transform": ("#E69F00", "^"),
    "distribution_mapping": ("#AA4499", "D"), "delta_change": ("#999933", "v"),
    "eqm": ("#009E73", "s"), "pqm": ("#CC79A7", "D"), "pqm_weibull": ("#6A3D9A", "d"),
    "gpqm": ("#8C510A", "v"), "qdm": ("#D55E00", "P"), "dqm": ("#332288", "X"),
    "cdft": ("#882255", "<"), "isimip": ("#DDAA33", ">"), "mbcn": ("#EE3377", "h"),
    "ptf": ("#08519C", "^"), "ptf_power": ("#08519C", "^"), "ptf_power_x0": ("#4292C6", "v"),
    "ptf_scale": ("#54278F", "<"), "ptf_linear": ("#9E9AC8", ">"),
    "ptf_expasympt": ("#17BECF", "p"), "ptf_expasympt_x0": ("#01665E", "h"),
    "dist": ("#CC3311", "D"), "quant": ("#117733", "s"), "rquant": ("#7FBC41", "P"),
    "ssplin": ("#EE7733", "X"),
    "nested": ("#BF812D", "^"), "sdsm": ("#1B7837", "s"), "sdsm_scaled": ("#C51B7D", "D"),
    "bma": ("#762A83", "o"), "bma_equal": ("#C2A5CF", "D"), "emos": ("#E08214", "^"),
    "equal_weights": ("#A6761D", "v"), "anchored": ("#B2182B", "*"), "qdm_narrow": ("#F1A340", "X"),
}  # fmt: skip
# Dark blue for low emissions to dark red for high ones, as in the IPCC's reports.
SCENARIO_COLOURS = {
    "Historical": "#4d4d4d",
    "SSP1-1.9": "#00a9cf", "SSP1-2.6": "#173c66", "SSP2-4.5": "#f79420",
    "SSP3-7.0": "#e71d25", "SSP5-8.5": "#951b1e",
    "RCP2.6": "#003466", "RCP4.5": "#70a0cd", "RCP6.0": "#c47900", "RCP8.5": "#990002",
}  # fmt: skip

mpl.rcParams.update(
    {
        "text.parse_math": False,  # a name with $ in it stays text
        "font.size": 8,
        "axes.titlesize": 8.5,
        "axes.titlelocation": "left",
        "axes.titley": 1.0,  # fixed, since finding the place is slow
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.axisbelow": True,
        "axes.formatter.useoffset": False,
        "grid.color": "#e6e6e6",
        "grid.linewidth": 0.6,
        "lines.linewidth": 1.2,
        "lines.markersize": 4,
        "legend.frameon": False,
        "pdf.fonttype": 42,
    }
)


class Plate(NamedTuple):
    """A figure with its file name (no ending) and caption. A paper's are named fig01_map etc."""

    name: str
    caption: str
    figure: Figure


def panels(
    rows: int = 1,
    columns: int = 1,
    *,
    height: float = 3.2,
    width: float = PAGE_WIDTH,
    **options: Any,
) -> tuple[Figure, list[Axes]]:
    """A figure and its axes, row by row. `options` go to `Figure.subplots`."""
    figure = Figure(figsize=(width, height), layout="constrained")
    return figure, list(figure.subplots(rows, columns, squeeze=False, **options).flat)


def panels_for(
    count: int, *, columns: int = 3, row_height: float = 2.3, **options: Any
) -> tuple[Figure, list[Axes]]:
    """Exactly `count` axes, wrapped into rows."""
    columns = min(columns, count)
    rows = int(np.ceil(count / columns))
    figure, axes = panels(rows, columns, height=rows * row_height + 0.7, **options)
    for place, spare in enumerate(axes[count:], start=count):
        spare.remove()
        axes[place - columns].tick_params(labelbottom=True)
    return figure, axes[:count]


def look(results: Results, method: str) -> dict[str, Any]:
    """A method's colour, marker and name. A label of the user's gets a colour that is left."""
    if method in METHOD_LOOKS:
        colour, marker = METHOD_LOOKS[method]
        return {"color": colour, "marker": marker, "label": label(method)}
    return spare_look(results, method)


def spare_look(results: Results, name: str) -> dict[str, Any]:
    """For a user's label or a model: a colour that no method of the study has, while they last."""
    every = dict.fromkeys(m for model in results.models for m in results.methods(model))
    taken = {METHOD_LOOKS[m][0] for m in every if m in METHOD_LOOKS}
    left = [colour for colour in COLOURS if colour not in taken] or COLOURS
    place = [*(m for m in every if m not in METHOD_LOOKS), *results.models, name].index(name)
    return nth_look(place, name) | {"color": left[place % len(left)]}


def run_look(run: str, runs: Sequence[str] = ()) -> dict[str, Any]:
    """A scenario's colour and name. Any other run is coloured by its place among `runs`."""
    name = run_label(run)
    colour = SCENARIO_COLOURS.get(name) or nth_look([*runs, run].index(run), name)["color"]
    return {"color": colour, "label": name}


def nth_look(place: int, name: str) -> dict[str, Any]:
    """A look for things other than methods, such as models."""
    return {
        "color": COLOURS[place % len(COLOURS)],
        "marker": MARKERS[place % len(MARKERS)],
        "label": name,
    }


def line(results: Results, method: str) -> dict[str, Any]:
    """`look` without the marker."""
    return look(results, method) | {"marker": ""}


def numbered_figures(study: Study) -> bool:
    """Whether a study gets a paper's own figures."""
    return "paper" in study


def annual_label(results: Results) -> str:
    """The axis label of `aggregate.annual`, which for a record of winters gives winters."""
    whole_years = len(np.unique(results.observed_dates.month)) == 12
    span = "Annual" if whole_years else "Seasonal"
    return f"{span} {results.variable.label.lower()} ({results.variable.annual_units})"


def legend_below(figure: Figure, columns: int = 4) -> None:
    """One legend for all panels, under them."""
    entries: dict[str, Any] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        entries |= dict(zip(labels, handles, strict=True))
    figure.legend(
        entries.values(),
        list(entries),
        loc="outside lower center",
        ncols=min(columns, len(entries)),
    )


def named_rows(axes: Sequence[Axes], names: Sequence[str]) -> None:
    """Rows from the top, shaded in turn, for panels that share their y axis."""
    for panel in axes:
        shade_in_turn(panel, len(names), rows=True)
        panel.tick_params(axis="y", length=0, pad=6)
    axes[0].set_yticks(range(len(names)), names)
    axes[0].set_ylim(len(names) - 0.5, -0.5)


def shade_in_turn(axes: Axes, count: int, *, rows: bool) -> None:
    """Shade every other row or column, to guide the eye where no line joins the dots."""
    bands = np.array(
        [[(0, n - 0.5), (1, n - 0.5), (1, n + 0.5), (0, n + 0.5)] for n in range(count)]
    )
    across = axes.get_yaxis_transform() if rows else axes.get_xaxis_transform()
    corners = list(bands[::2] if rows else bands[::2, :, ::-1])
    axes.add_collection(PolyCollection(corners, fc="#f1f3f5", zorder=0, transform=across), False)


def dodges(count: int) -> Floats:
    """Where each of several dots stands within a row or column, so that none hides another."""
    return 0.8 * ((np.arange(count) + 0.5) / count - 0.5)


def whole_years(axes: Axes) -> None:
    """Keep the ticks of a time axis on whole years."""
    axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
