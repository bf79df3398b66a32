"""One look for all figures: sized for a journal, in colours that everyone can tell apart."""

from typing import Any, NamedTuple

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from biasflow.evaluation.results import Results

PAGE_WIDTH = 7.2  # inches: two columns
# Okabe and Ito's colours, then some of Paul Tol's. Markers tell methods apart in grey too.
COLOURS = (
    "#0072B2", "#E69F00", "#009E73", "#CC79A7", "#D55E00",
    "#56B4E9", "#332288", "#999933", "#882255", "#44AA99",
)  # fmt: skip
MARKERS = "os^DvP<X>hp*"
FIXED = {
    "observed": {"color": "black", "marker": "o"},
    "raw": {"color": "#808080", "marker": "x"},
    "baseline": {"color": "#4d4d4d", "marker": "+"},
    "climatology": {"color": "#4d4d4d", "marker": "1"},
}
LABELS = {
    "observed": "Observed",
    "raw": "Raw model",
    "baseline": "Observations reused",
    "climatology": "Climatology",
}

mpl.rcParams.update(
    {
        "text.parse_math": False,  # a name with $ in it stays text
        "font.size": 8,
        "axes.titlesize": 8.5,
        "axes.titlelocation": "left",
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
    """The colour, marker and legend label that a method has throughout its study."""
    if method in FIXED:
        return FIXED[method] | {"label": label(method)}
    every = dict.fromkeys(m for model in results.models for m in results.methods(model)[1:])
    return nth_look(list(every).index(method), label(method))


def nth_look(place: int, name: str) -> dict[str, Any]:
    """A look for things other than methods, such as runs or models."""
    return {
        "color": COLOURS[place % len(COLOURS)],
        "marker": MARKERS[place % len(MARKERS)],
        "label": name,
    }


def line(results: Results, method: str) -> dict[str, Any]:
    """`look` without the marker."""
    return look(results, method) | {"marker": ""}


def label(method: str) -> str:
    return LABELS.get(method, method)


def value_label(results: Results) -> str:
    return f"{results.variable.label} ({results.variable.shown_units})"


def annual_label(results: Results) -> str:
    """The axis label of `aggregate.annual`, which for a record of winters gives winters."""
    whole_years = len(np.unique(results.observed.dates.month)) == 12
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


def whole_years(axes: Axes) -> None:
    """Keep the ticks of a time axis on whole years."""
    axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
