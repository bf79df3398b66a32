"""The basin's evapotranspiration, drought and return levels."""

from collections.abc import Iterator, Mapping

import pandas as pd
from matplotlib.axes import Axes

from biasflow.evaluation.projected_change import Names
from biasflow.outputs.figures.style import Plate, dodges, legend_below, panels_for, run_look
from biasflow.scores.return_levels import RETURN_PERIODS

MARKS = (
    "Dots are the median of the models, thick bars their range, and thin bars the median of their "
    "95% intervals. All are means of the stations."
)


def figures(tables: Mapping[str, pd.DataFrame], names: Names, threshold: float) -> Iterator[Plate]:
    """`tables` hold the basin's rows."""
    shown = {
        name: rows[rows["model"].isin(["observed", names.ensemble])].dropna(subset="value")
        for name, rows in tables.items()
    }
    if len(rows := shown["evapotranspiration"]):
        yield by_period(rows, "formula", "evapotranspiration", "Reference evapotranspiration")
    if len(rows := shown["drought"]):
        rows = rows.assign(index=rows["index"].str.upper().str.replace("_", "-"))
        yield by_period(rows, "index", "drought", f"Months with an index of {threshold:g} or less")
    if len(rows := shown["return_levels"]):
        yield storms(rows[(rows["model"] != "observed") | (rows["period"] == "baseline")])


def look(run: str, rows: pd.DataFrame) -> dict[str, str]:
    gauges = {"color": "#009E73", "label": "Observed"}
    return gauges if run == "observed" else run_look(run, list(rows["run"].unique()))


def marks(axes: Axes, x: pd.Series, rows: pd.DataFrame, color: str, label: str) -> None:
    axes.vlines(x, rows["low"], rows["high"], color, lw=0.8)
    axes.vlines(x, rows["models_low"], rows["models_high"], color, lw=4, alpha=0.45)
    axes.plot(x, rows["value"], "o", color=color, label=label)


def spans(rows: pd.DataFrame) -> pd.Series:
    years = rows["first_year"].astype(str) + "–" + rows["last_year"].astype(str)
    return (
        years.groupby(rows["period"])
        .transform("first")
        .mask(rows["period"] == "baseline", "Baseline")
    )


def by_period(rows: pd.DataFrame, key: str, name: str, title: str) -> Plate:
    rows = rows[(rows["model"] != "observed") | (rows["period"] == "baseline")]
    rows = rows.assign(span=spans(rows), later=rows["period"] != "baseline")
    order = list(rows.sort_values(["later", "first_year"])["span"].unique())
    figure, axes = panels_for(rows[key].nunique(), columns=2, row_height=1.9, sharey=True)
    for panel, (heading, own) in zip(axes, rows.groupby(key, sort=False), strict=True):
        for span, group in own.groupby("span", sort=False):
            for at, offset in enumerate(0.5 * dodges(len(group))):
                row = group.iloc[[at]]
                marks(
                    panel,
                    pd.Series(order.index(span) + offset),
                    row,
                    **look(row["run"].iloc[0], rows),
                )
        panel.set_xticks(range(len(order)), order)
        panel.set(title=heading, xlim=(-0.5, len(order) - 0.5), ylabel=rows["units"].iloc[0])
        panel.grid(True, axis="y")
    legend_below(figure)
    return Plate(name, f"{title}. {MARKS}", figure)


def storms(rows: pd.DataFrame) -> Plate:
    """The baseline, and each run's last period."""
    rows = rows[rows["last_year"] == rows.groupby("run")["last_year"].transform("max")]
    figure, axes = panels_for(rows["days"].nunique(), columns=2, row_height=2.3)
    for panel, (days, own) in zip(axes, rows.groupby("days"), strict=True):
        groups = own.groupby(["run", "period"], sort=False)
        for offset, ((run, _), group) in zip(0.6 * dodges(groups.ngroups), groups, strict=True):
            style, first = look(str(run), rows), group.iloc[0]
            style["label"] += f", {first['first_year']}–{first['last_year']}"
            marks(
                panel, RETURN_PERIODS.searchsorted(group["return_period"]) + offset, group, **style
            )
        panel.set_xticks(range(len(RETURN_PERIODS)), list(map(str, RETURN_PERIODS)))
        panel.set(xlabel="Return period (years)", ylabel="mm", ylim=(0, None))
        panel.set_title("Rain of one day" if days == 1 else "Rain of five days")
        panel.grid(True, axis="y")
    legend_below(figure)
    return Plate("return_levels", f"Return levels. {MARKS}", figure)
