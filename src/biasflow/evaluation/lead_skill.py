"""tables/lead_skill.csv: how far ahead each forecast is better than climatology."""

from itertools import groupby, pairwise

import numpy as np
import pandas as pd

from biasflow.errors import InputError
from biasflow.evaluation.case import Case
from biasflow.evaluation.cases import cases
from biasflow.evaluation.results import Results
from biasflow.evaluation.scenarios import chosen_methods
from biasflow.scores.bootstrap import interval, resampled, yearly_sums
from biasflow.scores.ensembles import crps, skill
from biasflow.series.record import Floats
from biasflow.study.leads import leads_of

COLUMNS = ["model", "lead", "method", "recommended", "crps", "crpss", "low", "high", "skilful"]
# A climatology of few years is noisy, so a forecast that knows nothing can beat it by a little.
LEAST_SKILL = 0.05


def lead_table(results: Results) -> pd.DataFrame:
    """Held out, over all stations. The interval draws whole months, since years may be few."""
    check_leads_differ(results)
    study, chosen, rows = results.study, chosen_methods(results), []
    dates = results.observed.dates
    whole = (c for c in cases(results, ("held_out",)) if c.subset == "all" and c.has_days)
    for model, own in groupby(whole, lambda case: case.model):
        scores = {case.method: daily_crps(results, case) for case in own}
        reference, settings = scores.pop("climatology"), study["models"][model]
        for method, score in scores.items():
            there = ~np.isnan(score + reference)
            if not there.any():
                continue
            days = np.where(there, np.stack([there, score, reference]), 0).sum(axis=1)
            sums = yearly_sums(days, dates.year * 12 + dates.month)
            drawn = resampled(
                sums[:, sums[0] > 0],
                lambda s: {"crps": s[1] / s[0], "crpss": skill(s[1], s[2])},
                study["scores"]["resamples"],
                study["seed"],
            )
            low, high = map(float, interval(drawn["crpss"].draws))
            about = settings.get("lead_of", model), settings["lead_days"], method
            values = (float(each.value) for each in drawn.values())
            rows.append(
                (*about, yes(method == chosen[model]), *values, low, high, yes(low > LEAST_SKILL))
            )
    return pd.DataFrame(rows, columns=COLUMNS)


def yes(truth: bool) -> str:
    return "yes" if truth else "no"


def daily_crps(results: Results, case: Case) -> Floats:
    observed, members = (record.on(results.observed.dates).values for record in case.days)
    return crps(members, observed[:, 0])


def check_leads_differ(results: Results) -> None:
    for name, leads in leads_of(results.study).items():
        for (lead, model), (later, other) in pairwise(leads.items()):
            ours, theirs = (results.series(each).values for each in (model, other))
            if np.array_equal(ours, theirs, equal_nan=True):
                raise InputError(
                    f"models.{name}: leads {lead} and {later} have the same values, so its files "
                    "hold one lead. Give files with forecast steps, or one for each lead, with "
                    "{lead} in the `path`."
                )


def skill_sentences(table: pd.DataFrame) -> dict[str, str]:
    """For each model, the lead at which the skill of its recommended forecast ends."""
    sentences = {}
    for model, rows in table[table["recommended"] == "yes"].groupby("model", sort=False):
        ended = rows["lead"][rows["skilful"] == "no"]
        sentences[str(model)] = (
            f"At day {ended.min()}, {model} is no longer clearly better than climatology."
            if len(ended)
            else f"{model} beats climatology at every lead, up to day {rows['lead'].max()}."
        )
    return sentences
