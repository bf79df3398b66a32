"""The paper's seven figures."""

from collections.abc import Iterator

import pandas as pd

from biasflow.evaluation.results import Results
from biasflow.outputs.figures.maps import extent_of, finish, key_axes, map_panels, placed
from biasflow.outputs.figures.station_map import (
    SURFACE,
    colour_bar,
    colour_scale,
    dots,
    station_map,
    surface,
)
from biasflow.outputs.figures.style import (
    Plate,
    legend_below,
    line,
    look,
    panels,
    panels_for,
    run_look,
    whole_years,
)
from biasflow.papers.urmia.basin import METHODS, MODEL, SCENARIOS, basin_mean, past, projections
from biasflow.papers.urmia.tables import annual_scores

Projections = dict[tuple[str, str], pd.DataFrame]
RAIN = "Annual precipitation (mm)"


def figures(results: Results) -> Iterator[Plate]:
    yield Plate(
        "fig01_map", "Fig. 1. The synoptic stations around Lake Urmia.", station_map(results, 0.6)
    )
    caption = "Fig. 2. Annual basin rain, observed and in the raw model."
    yield against_observed(results, ["raw"], "fig02_raw", caption)
    caption = (
        "Fig. 3. Annual basin rain after each correction, on the calibration years. On those "
        "years delta change returns the observations, so its line covers theirs."
    )
    yield against_observed(results, list(METHODS.values()), "fig03_corrected", caption)
    projected = projections(results)
    yield scenario_series(results, projected)
    for number, period in enumerate(results.study["periods"], start=5):
        yield period_maps(results, projected, period, number)


def against_observed(results: Results, methods: list[str], name: str, caption: str) -> Plate:
    figure, axes = panels_for(len(methods), columns=2, row_height=2.1, sharex=True, sharey=True)
    observed, scores = (
        basin_mean(past(results, "observed")),
        annual_scores(results).set_index("method"),
    )
    for method, panel in zip(methods, axes, strict=True):
        style, score = look(results, method), scores.loc[method].round(2) + 0
        panel.plot(observed, **look(results, "observed"))
        panel.plot(basin_mean(past(results, method)), **style)
        panel.set_title(
            f"{style['label']}\nCC {score['cc']:.2f}, RMSE {score['rmse_mm']:.0f} mm, "
            f"PBIAS {score['pbias_percent']:.1f}%"
        )
        whole_years(panel)
    for panel in axes[::2]:
        panel.set_ylabel(RAIN)
    for panel in axes[-2:]:
        panel.set_xlabel("Year")
    legend_below(figure, 3)
    return Plate(name, caption, figure)


def scenario_series(results: Results, projected: Projections) -> Plate:
    figure, (axes,) = panels()
    axes.plot(basin_mean(past(results, "observed")), **line(results, "observed"))
    for (_, scenario), table in projected.items():
        axes.plot(basin_mean(table), lw=1, **run_look(SCENARIOS[scenario]))
    for key, dashes, word in (("dry_year_mm", "--", "Dry"), ("wet_year_mm", ":", "Wet")):
        level = results.study["paper"][key]
        axes.axhline(level, color="grey", ls=dashes, lw=0.8, label=f"{word} year ({level} mm)")
    axes.set(xlabel="Year", ylabel=RAIN)
    legend_below(figure, 3)
    caption = (
        "Fig. 4. Annual basin rain by delta change under three scenarios. Each period replays "
        "the observed years, which is why the same sequence appears three times."
    )
    return Plate("fig04_scenarios", caption, figure)


def period_maps(results: Results, projected: Projections, period: str, number: int) -> Plate:
    """Amounts above and changes below, each on one scale for all periods."""
    normals = pd.DataFrame({key: table.mean() for key, table in projected.items()})
    changes = 100 * (normals.div(past(results, "observed").mean(), axis=0) - 1)
    first, last = results.study["periods"][period]
    years = results.plan(MODEL).calibration
    scenarios = list(normals[period])
    figure, axes = map_panels(extent_of(results), 2 * len(scenarios), len(scenarios))
    for row, (table, key) in enumerate(
        ((normals, RAIN), (changes, f"Change from {years[0]}–{years[-1]} (%)"))
    ):
        scale = colour_scale(results, table.to_numpy(), change=bool(row))
        for scenario, panel in zip(scenarios, axes[row * len(scenarios) :], strict=False):
            values = table[period, scenario]
            surface(panel, results, values, scale)
            dots(panel, results, values, scale)
            percents = placed(results.stations)["id"].map(values).map("{:+.0f}%".format, "ignore")
            names = list(percents.fillna("")) if row else None
            finish(panel, results, names, guides=panel is axes[0])
            panel.set_title(f"{scenario}, {'change' if row else f'{first}–{last}'}", y=1)
        colour_bar(key_axes(figure, 0.25 + 0.5 * row, 0.42), scale, key)
    caption = (
        f"Fig. {number}. Mean annual rain in {first}–{last} by delta change (top), and its change "
        f"from the observed years (bottom). All periods share the two scales. {SURFACE}"
    )
    return Plate(f"fig{number:02d}_{first}_{last}", caption, figure)
