"""The paper's seven figures."""

from collections.abc import Iterator

import pandas as pd
from matplotlib.axes import Axes

from biasflow.evaluation.results import Results
from biasflow.outputs.figures.maps import extent_of, finish, key_axes, map_panels, placed
from biasflow.outputs.figures.station_map import (
    colour_bar,
    colour_scale,
    dots,
    station_map,
    surface,
    surface_words,
)
from biasflow.outputs.figures.style import (
    Plate,
    annual_label,
    legend_below,
    look,
    panels,
    panels_for,
    run_look,
    whole_years,
)
from biasflow.papers import on_example
from biasflow.papers.urmia.basin import (
    METHODS,
    Projections,
    basin_mean,
    counted_years,
    past,
    projections,
)
from biasflow.papers.urmia.tables import annual_scores, thresholds


def figures(results: Results) -> Iterator[Plate]:
    yield Plate("fig01_map", "Fig. 1. The stations.", station_map(results, 0.6))
    caption = "Fig. 2. Each year's basin rain, observed and in the raw model."
    yield against_observed(results, ["raw"], "fig02_raw", caption)
    caption = (
        "Fig. 3. Each year's basin rain after each correction, on the calibration years. On those "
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
        style, score = look(results, method), scores.loc[method]
        panel.plot(observed, **look(results, "observed"))
        panel.plot(basin_mean(past(results, method)), **style)
        panel.set_title(
            f"{style['label']}\nCC {score['cc']:z.2f}, RMSE {score['rmse_mm']:.0f} mm, "
            f"PBIAS {score['pbias_percent']:z.1f}%"
        )
        whole_years(panel)
    for panel in axes[::2]:
        panel.set_ylabel(annual_label(results))
    for panel in axes[-2:]:
        panel.set_xlabel("Year")
    legend_below(figure, 3)
    return Plate(name, caption, figure)


def scenario_series(results: Results, projected: Projections) -> Plate:
    scenarios = dict.fromkeys(scenario for _, scenario in projected)
    figure, axes = panels(
        len(scenarios), height=1.1 + 1.5 * len(scenarios), sharex=True, sharey=True
    )
    observed, limits = (
        basin_mean(past(results, "observed")),
        () if on_example(results) else thresholds(results),
    )

    def with_mean(panel: Axes, years: pd.Series, means: pd.Series, text: str, colour: str) -> None:
        ends = means.index[[0, -1]]
        panel.plot(years, color=colour, lw=0.8)
        panel.plot(ends, [means.mean()] * 2, color=colour, lw=2.2, solid_capstyle="butt")
        above = panel.get_xaxis_transform()
        panel.text(sum(ends) / 2, 0.98, text, transform=above, ha="center", va="top", color=colour)

    for scenario, panel in zip(scenarios, axes, strict=True):
        with_mean(panel, observed, observed, f"Observed: {observed.mean():.0f} mm", "black")
        for period in results.study["periods"]:
            table = projected[period, scenario]
            basin, colour = basin_mean(table), run_look(scenario, list(scenarios))["color"]
            text = f"{basin.mean():.0f} mm ({basin.mean() / observed.mean() - 1:+z.1%})"
            with_mean(panel, counted_years(results, period, table), basin, text, colour)
        for level, dashes, word in zip(limits, ("--", ":"), ("Dry", "Wet"), strict=False):
            panel.axhline(level, color="grey", ls=dashes, lw=0.8, label=f"{word} year ({level} mm)")
        panel.set_title(scenario)
        panel.margins(x=0.01, y=0.2)
    axes[-1].set_xlabel("Year")
    axes[len(axes) // 2].set_ylabel(annual_label(results))
    if limits:
        legend_below(figure)
    caption = (
        "Fig. 4. Each year's basin rain by delta change. The thick lines are the periods' means. "
        "Each period replays the observed years, so the same ups and downs come back."
    ) + " As in the paper, the years that are drawn may begin before the first period." * bool(
        limits
    )
    return Plate("fig04_scenarios", caption, figure)


def period_maps(results: Results, projected: Projections, period: str, number: int) -> Plate:
    """Amounts above and changes below, each on one scale for all periods."""
    normals = pd.DataFrame({key: table.mean() for key, table in projected.items()})
    changes = 100 * (normals.div(past(results, "observed").mean(), axis=0) - 1)
    first, last = results.study["periods"][period]
    years = results.plan(results.models[0]).calibration
    scenarios = list(normals[period])
    alone = len(scenarios) == 1  # its two maps then stand side by side
    figure, axes = map_panels(extent_of(results), 2 * len(scenarios), len(scenarios) + alone)
    for row, (table, key) in enumerate(
        ((normals, annual_label(results)), (changes, f"Change from {years[0]}–{years[-1]} (%)"))
    ):
        scale = colour_scale(results, table.to_numpy(), change=bool(row))
        for scenario, panel in zip(scenarios, axes[row * len(scenarios) :], strict=False):
            values = table[period, scenario]
            surface(panel, results, values, scale)
            dots(panel, results, values, scale)
            percents = placed(results.stations)["id"].map(values).map("{:+z.0f}%".format, "ignore")
            names = list(percents.fillna("")) if row else None
            finish(panel, results, names, guides=panel is axes[0])
            panel.set_title(f"{scenario}, {'change' if row else f'{first}–{last}'}")
        colour_bar(key_axes(figure, 0.25 + 0.5 * row, 0.42), scale, key)
    caption = (
        f"Fig. {number}. Mean rain in {first}–{last} by delta change, and its change "
        f"from the observed years. All periods share the two scales. {surface_words(results)}"
    )
    return Plate(f"fig{number:02d}_{first}_{last}", caption, figure)
