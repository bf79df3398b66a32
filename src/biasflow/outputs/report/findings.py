"""What a study found, in plain sentences, and what its reader must be warned of."""

from collections.abc import Iterator

import pandas as pd

from biasflow.evaluation.metrics import metric_of
from biasflow.evaluation.ranking.order import TOO_LITTLE
from biasflow.evaluation.results import Results
from biasflow.outputs.report.cautions import NO_SKILL
from biasflow.study.names import in_sentence, label

NO_MODEL = {"yes": "It clearly beats climatology.", **NO_SKILL}


def overall(ranking: pd.DataFrame) -> pd.DataFrame:
    return ranking[(ranking["scope"] == "overall") & (ranking["subset"] == "all")]


def finding(results: Results, ranking: pd.DataFrame) -> list[str]:
    """The recommendation, and for a forecast whether it is better than having none."""
    row = results.table("recommendation").iloc[0]
    method, rows = in_sentence(row["method"]), overall(ranking)
    if "model" not in row:
        return [f"Use {method}.", row["reason"]]
    if len(results.models) > 1:
        pooled = "components" in results.study["models"][row["model"]]
        plain = ", the pool of all members" if pooled else ", uncorrected"
        name = "the combined forecast " * pooled + row["model"]
        method = name + (plain if row["method"] == "raw" else f" with {method}")
    own = rows[(rows["model"] == row["model"]) & (rows["method"] == row["method"])]
    paired = not metric_of(results.study).by_fold
    skill = [NO_MODEL[verdict] for verdict in own["beats_baseline"].dropna() if paired]
    return [f"Use {method}.", row["reason"], *skill]


def cautions(results: Results, ranking: pd.DataFrame) -> Iterator[str]:
    ranked, metric = overall(ranking).dropna(subset="rank"), metric_of(results.study)
    chosen = set(results.table("recommendation")["method"])
    if metric.blind_spot and chosen == set(ranked.loc[ranked["rank"] == 1, "method"]) == {"raw"}:
        yield f"No correction improves the {metric.title}, a score that {metric.blind_spot}."
    if (ranked["tied_with_best"] == TOO_LITTLE).any():
        yield "The record is short, so there is too little evidence to tell some methods apart."
    for model in results.models:
        rows, of = ranked[ranked["model"] == model], f" ({model})" * (len(results.models) > 1)
        misled = (rows["wins_only_in_sample"] == "yes") & (rows["tied_with_best"] == "no")
        for row in rows[misled].itertuples():
            yield (
                f"In sample, {in_sentence(row.method)}{of} comes first. On held-out years it is "
                f"number {row.rank:.0f}, and clearly worse than the best."
            )
        yield from left_out(
            results, model, set(ranking.loc[ranking["model"] == model, "method"]), of
        )
    for method in chosen:
        if results.declares(results.models[0], method, "replays_observed"):
            yield (
                f"{label(method)} replays the observed days, rescaled. It cannot show a change in "
                "spells or in variability."
            )


def left_out(results: Results, model: str, ranked: set[str], of: str) -> Iterator[str]:
    metric = metric_of(results.study)
    for method in results.methods(model):
        if method in ranked:
            continue
        if method not in results.methods(model, "held_out"):
            why = "its rule writes no held-out series"
        elif results.declares(model, method, "replays_observed") and not metric.by_fold:
            why = f"it replays the training years, to which {metric.title} does not apply"
        else:
            why = f"it has no held-out {metric.title} at any station"
        yield f"{label(method)}{of} is left out of the ranking: {why}."


def skipped_stations(
    results: Results, ranking: pd.DataFrame, names: dict[str, str]
) -> dict[str, list[str]]:
    """The stations that have no result, and those that an overall ranking lacks, by reason."""
    fallbacks = results.table("fallbacks", protocol="in_sample", fallback="station skipped")
    skipped = set(fallbacks["station"])
    skipped |= set(results.stations["id"][~results.gauged])
    rows = ranking[(ranking["scope"] == "station") & (ranking["subset"] == "all")]
    counts = rows["station"].value_counts()
    series = len(rows.drop_duplicates(["model", "method"]))
    partial = {station for station in names if counts.get(station, 0) < series} - skipped
    groups = {
        "Skipped, with no observations to fit on": skipped,
        "Without a held-out score of every series, and so missing from some means": partial,
    }
    return {
        reason: [name for station, name in names.items() if station in ids]
        for reason, ids in groups.items()
        if ids
    }


def doubts(quality: pd.DataFrame) -> Iterator[str]:
    checks = quality.loc[quality["level"] == "warning", "check"].str.replace("_", " ")
    if len(checks):
        count = "a warning" if len(checks) == 1 else f"{len(checks):,} warnings"
        kinds = ", ".join(checks.unique())
        yield f"The checks of the inputs gave {count} ({kinds}); see Data quality."
