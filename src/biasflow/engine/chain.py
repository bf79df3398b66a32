"""A study's methods on a model: fitted on the calibration years, or fold by fold."""

from dataclasses import replace

import numpy as np
import pandas as pd

from biasflow.contract.context import Context
from biasflow.engine.apply import apply
from biasflow.engine.folds import Plan, training_pair
from biasflow.series.dates import Dates
from biasflow.series.record import Record
from biasflow.study import Entry, Study
from biasflow.study.methods import chain_of, method_of


def correct_run(
    study: Study,
    entry: Entry,
    plan: Plan,
    simulated: Record,
    observed: Record,
    historical: Record,
    context: Context,
) -> Record:
    """Correct a whole run with the fit on the calibration years.

    A sliding method picks its own training dates. A station with no observation to fit on is
    skipped: its result is missing, so that raw values never pass as corrected ones.
    """
    method = method_of(entry)
    if not method.sliding:
        observed, historical = training_pair(study, plan, plan.calibration, observed, historical)
    corrected = apply(method, entry["options"], simulated, observed, historical, context)
    usable = observed.usable
    skipped = {name for name, ok in zip(observed.stations, usable[:, 0], strict=True) if not ok}
    context.fallbacks = [note for note in context.fallbacks if note[0] not in skipped]
    for station in sorted(skipped):
        context.note(station, "all", "no observations to fit on", "station skipped")
    return corrected.where(usable)


def hold_out(
    study: Study,
    model: str,
    label: str,
    plan: Plan,
    tested: Record,
    observed: Record,
    historical: Record,
    context: Context,
) -> list[Record]:
    """Each fold's test years, corrected with a fit that never saw them.

    Every step of an `after` chain is refitted in each fold, so that nothing leaks through an
    earlier step.
    """
    *earlier, last = chain_of(study, model, label)
    results = []
    tables: dict[str, list[pd.DataFrame]] = {}
    for number, fold in enumerate(context.progress(plan.folds, "folds"), start=1):
        gauges, training = training_pair(study, plan, fold.train, observed, historical)
        simulated = plan.cut(tested, fold.test)
        for entry in earlier:
            method, options = method_of(entry), entry["options"]
            quiet = replace(context, fallbacks=[], tables={})
            simulated = apply(method, options, simulated, gauges, training, quiet)
            if quiet.predictors:
                quiet.predictors = quiet.predictors | {"simulated": quiet.predictors["historical"]}
            training = apply(method, options, training, gauges, training, quiet)
        corrected = apply(method_of(last), last["options"], simulated, gauges, training, context)
        results.append(corrected.where(gauges.usable))
        for name, table in context.tables.items():
            tables.setdefault(name, []).append(table.assign(fold=number))
    context.tables = {name: pd.concat(parts) for name, parts in tables.items()}
    return results


def joined(records: list[Record]) -> Record:
    """Records of successive dates, end to end."""
    keys = np.concatenate([record.dates.key for record in records])
    values = np.concatenate([record.values for record in records], axis=2)
    return replace(
        records[0], values=values, dates=Dates.from_keys(keys, records[0].dates.calendar)
    )


def overlaid(corrected: Record, held_out: Record) -> Record:
    """A corrected run, with its held-out values in place of those that its fit has seen."""
    values = corrected.values.copy()
    found = corrected.dates.locate(held_out.dates)
    values[:, :, found[found >= 0]] = held_out.values[:, :, found >= 0]
    return corrected.with_values(values)
