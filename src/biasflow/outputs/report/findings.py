"""What a study found, in plain sentences, and what its reader must be warned of."""

from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd

from biasflow.evaluation.results import Results
from biasflow.outputs.report.sheets import cell
from biasflow.study.metrics import metric_of

RIVALS = {
    "raw": "the raw model",
    "baseline": "reusing the training observations",
    "climatology": "climatology",
}
VERDICTS = {
    "yes": "clearly beats",
    "no": "is clearly worse than",
    "unclear": "cannot be told apart from",
}
MOST_NAMED = 4
FEW_YEARS = 6


def overall(ranking: pd.DataFrame) -> pd.DataFrame:
    return ranking[(ranking["scope"] == "overall") & (ranking["subset"] == "all")]


def finding(results: Results, ranking: pd.DataFrame) -> list[str]:
    """Which method is best, which are as good, and whether it was worth the trouble."""
    rows = overall(ranking).dropna(subset="rank")
    if rows.empty:
        return ["No station has a held-out score of every method, so there is no overall ranking."]
    several = rows["model"].nunique() > 1

    def raw(model: str) -> str:
        if "parts" in results.study["models"].get(model, ()):
            return f"the plain pool of {model}'s members"
        return f"raw {model}" if several else RIVALS["raw"]

    def named(row: Any) -> str:
        if row.method == "raw":
            return raw(row.model)
        return f"{row.model} with {row.method}" if several else row.method

    if several and rows["rank_across_models"].isna().all():
        firsts = [named(row) for row in rows.drop_duplicates("model").itertuples()]
        return [
            f"On held-out years, each model's best is {in_words(firsts)}.",
            "The models are scored on different years or stations, so none is ranked against "
            "another; a `calibration` that all of them cover would allow it.",
        ]
    rank, tie = (
        ("rank_across_models", "tied_across_models") if several else ("rank", "tied_with_best")
    )
    best, *others = rows.sort_values(rank, kind="stable").itertuples()
    metric = metric_of(results.study)
    score = f"{metric.title} {cell(best.value)} {metric.units(results.study)}".strip()
    if best.stations > 1:
        score += f", the mean of {best.stations:,} stations"
    first = f"On held-out years, {named(best)} scores best ({score})"
    if pd.isna(getattr(best, tie)):
        return [f"{first}.", "There are too few such years to tell whether that is more than luck."]
    tied = [named(row) for row in others if getattr(row, tie) == "yes"]
    if len(tied) == len(others) > 2:
        first += f", but none of the {len(others)} others is clearly worse"
    elif tied:
        first += f", but {in_words(tied)} cannot be told apart from it"
    elif others:
        first += ", and clearly so"
    rivals: dict[str, list[str]] = {}
    verdicts = {raw(best.model): best.beats_raw, RIVALS[metric.baseline]: best.beats_baseline}
    for rival, verdict in verdicts.items():
        if pd.notna(verdict) and not (verdict == "unclear" and rival in tied and rival in first):
            rivals.setdefault(VERDICTS[verdict], []).append(rival)
    against = [f"{verb} {' and '.join(names)}" for verb, names in rivals.items()]
    return [f"{first}.", *[f"It {' and '.join(against)}."] * bool(against)]


def claims_sentence(results: Results, claims: pd.DataFrame) -> str:
    if results.synthetic:
        return "The paper's claims are not judged, because the data are synthetic."
    verbs = {
        "holds": ("holds", "hold"),
        "fails": ("fails", "fail"),
        "not judged": ("is not judged", "are not judged"),
    }
    count = claims["verdict"].value_counts()
    tally = [f"{count[v]} {verbs[v][int(count[v] > 1)]}" for v in verbs if v in count]
    return f"Of the paper's {len(claims)} claims, {in_words(tally)}."


def cautions(results: Results, ranking: pd.DataFrame) -> Iterator[str]:
    ranked, metric = overall(ranking).dropna(subset="rank"), metric_of(results.study)
    if metric.blind_spot and set(ranked.loc[ranked["rank"] == 1, "method"]) == {"raw"}:
        yield (
            f"No correction improves the {metric.title}, a score that {metric.blind_spot}. If you "
            "need realistic values, rank by the distribution: ranking: {metric: wasserstein}."
        )
    years = max(len(results.plan(model).tested) for model in results.models)
    if years < FEW_YEARS and (ranked["tied_with_best"] == "yes").sum() > len(results.models):
        yield f"With only {years} held-out years, even large differences may count as ties."
    for model in results.models:
        rows, of = ranked[ranked["model"] == model], f" ({model})" * (len(results.models) > 1)
        for row in rows[rows["wins_only_in_sample"] == "yes"].itertuples():
            how = {"no": ", clearly behind the best", "yes": ", though not clearly behind the best"}
            yield (
                f"In sample, {RIVALS.get(row.method, row.method)}{of} comes first. Held out it is "
                f"number {row.rank:.0f}{how.get(row.tied_with_best, '')}."
            )
        for method in rows.loc[rows["rank"] == 1, "method"]:
            if results.declares(model, method, "replays_observed"):
                yield (
                    f"{method}{of} replays the observed days, rescaled. Its score therefore says "
                    "little about the model, and it cannot show a change in spells or in "
                    "variability."
                )
        yield from left_out(
            results, model, set(ranking.loc[ranking["model"] == model, "method"]), of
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
        yield f"{method}{of} is left out of the ranking: {why}."


def skipped_stations(
    results: Results, ranking: pd.DataFrame, names: dict[str, str]
) -> dict[str, list[str]]:
    """The stations that have no result, and those that an overall ranking lacks, by reason."""
    fallbacks = results.table("fallbacks").query("protocol == 'in_sample'")
    skipped = set(fallbacks.loc[fallbacks["fallback"] == "station skipped", "station"])
    skipped |= set(results.stations["id"][~results.observed.usable[:, 0]])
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


def in_words(names: Sequence[str]) -> str:
    if len(names) > MOST_NAMED + 1:
        names = [*names[:MOST_NAMED], f"{len(names) - MOST_NAMED} others"]
    return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))
