"""What must be known before the recommended series is used. It is part of the answer."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from biasflow.errors import in_words, listed
from biasflow.evaluation.metrics import metric_of
from biasflow.evaluation.results import Results
from biasflow.outputs.report.sites import site_cautions
from biasflow.runtime import layout
from biasflow.series.dates import MONTH_NAMES
from biasflow.study.contents import runs_read
from biasflow.study.names import run_label

NO_SKILL = {
    "no": "It is clearly worse than climatology, so do not rely on these forecasts.",
    "unclear": "It cannot be told from climatology, so these forecasts show no skill.",
}
MOST_OF_A_KIND = 3


def answer_cautions(results: Results) -> list[str]:
    found = [*no_skill(results), *site_cautions(results)]
    for kind in (uncorrected_months, gaps, years_used, basin_totals):
        texts = list(kind(results))
        more = len(texts) - MOST_OF_A_KIND
        found += texts[:MOST_OF_A_KIND] + [f"The same holds in {more:,} more cases."] * (more > 0)
    return found


def no_skill(results: Results) -> Iterator[str]:
    row = results.table("recommendation").iloc[0]
    if "model" in row and not metric_of(results.study).by_fold:
        where = {
            "scope": "overall",
            "subset": "all",
            "model": row["model"],
            "method": row["method"],
        }
        verdicts = results.table("ranking", **where)["beats_baseline"]
        yield from filter(None, map(NO_SKILL.get, verdicts))


def uncorrected_months(results: Results) -> Iterator[str]:
    """Those that a gauge never has in the calibration years, though the model has them."""
    model, lacking = results.models[0], dict[tuple[int, ...], list[str]]()
    plan = results.plan(model)
    for part in results.slices():
        gauges, months = plan.cut(part.observed, plan.calibration), part.series(model).dates.month
        wanted = np.unique(months)
        seen = np.stack([gauges.present[:, gauges.dates.month == m].any(1) for m in wanted], 1)
        for row in np.flatnonzero(seen.any(axis=1) & ~seen.all(axis=1)):
            name = part.stations["name"][row] or gauges.stations[row]
            lacking.setdefault(tuple(wanted[~seen[row]]), []).append(name)
    for absent, names in lacking.items():
        named = in_words([MONTH_NAMES[month - 1] for month in absent], 11)
        yield (
            f"{listed(names, 5)}: no observation in {named}. Those months are uncorrected, or "
            "borrow the correction of others. Do not rely on them."
        )


def gaps(results: Results) -> Iterator[str]:
    rows = results.table("quality", level="warning", check="gap")
    for row in (
        rows[rows["model"] != "observed"].drop_duplicates(["model", "run", "finding"]).itertuples()
    ):
        yield f"{row.model}, {run_label(str(row.run))}: {row.finding}"


def years_used(results: Results) -> Iterator[str]:
    """Which scenario continues a run, and which years that were asked for it still lacks."""
    models: dict[str, list[str]] = {}
    for model in dict(runs_read(results.study)):
        with xr.open_dataset(results.path(layout.RAW, model=model, run="historical")) as file:
            added = file[results.study["variable"]].attrs.get("continued_with")
        if added:
            run, *years = added.split()
            text = f"the historical run is continued with {run_label(run)} in {'–'.join(years)}."
            models.setdefault(text, []).append(model)
        plan, asked = results.plan(model), results.study
        spans = {"calibration": asked["calibration"], "baseline": asked.get("baseline")}
        for key, span in spans.items():
            used = getattr(plan, key)
            if span and len(used) < span[1] - span[0] + 1:
                text = (
                    f"`{key}` asks for {span[0]}–{span[1]}, but the data allow only "
                    f"{len(used)} of those years, from {used[0]} to {used[-1]}."
                )
                models.setdefault(text, []).append(model)
    yield from (f"{in_words(names)}: {text}" for text, names in models.items())


def basin_totals(results: Results) -> Iterator[str]:
    rows = results.table("recommended_methods").reindex(columns=["model", "caution"]).dropna()
    yield from (f"{row.model}: {row.caution}" for row in rows.itertuples())
