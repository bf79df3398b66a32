"""Large-scale predictors, made comparable between a reanalysis and a model."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from biasflow.errors import InputError, listed, unknown
from biasflow.series.aggregate import monthly_means
from biasflow.series.dates import Dates, Integers
from biasflow.series.record import Record, mean

SOURCES = ("reanalysis", "historical", "simulated")


def standardised(
    predictors: Mapping[str, Record],
    training: Dates,
    candidates: Sequence[str] | None,
    baseline: Sequence[int] | None,
) -> tuple[Record, Record]:
    """The reanalysis and the run, as departures from their source's baseline in its sd.

    The run's baseline is that of the historical run, so its change is kept. Both baselines are
    the same months: those of the `baseline` years, or else of the training dates.
    """
    if lacking := [source for source in SOURCES if source not in predictors]:
        raise InputError(
            f"there are no predictors for {listed(lacking)}. Add them as `predictors`."
        )
    names = shared_names(predictors, candidates)
    records = [named(predictors[source], names) for source in SOURCES]
    if training.monthly:
        records = [monthly_means(record) for record in records]
    elif any(record.dates.monthly for record in records):
        raise InputError("the predictors are monthly and the series daily. Give daily predictors.")
    reanalysis, historical, simulated = records
    months = np.intersect1d(reanalysis.dates.key // 100, historical.dates.key // 100)
    if baseline:
        months = months[(months // 100 >= baseline[0]) & (months // 100 <= baseline[1])]
    else:
        months = np.intersect1d(months, training.key // 100)
    if not months.size:
        raise InputError(
            f"the predictors of the reanalysis ({reanalysis.span}) and of the historical run "
            f"({historical.span}) share no month "
            f"{f'within baseline {baseline}' if baseline else 'with the training years'}. "
            "Check their dates (`start`, for .dat files), or set `baseline`."
        )

    def scaled(record: Record, source: Record) -> Record:
        base = source.values[:, :, np.isin(source.dates.key // 100, months)]
        centre = mean(base)[..., None]
        sd = np.sqrt(mean((base - centre) ** 2))[..., None]
        constant = sd <= 1e-9 * np.abs(centre)
        return record.with_values((record.values - centre) / np.where(constant, np.inf, sd))

    return scaled(reanalysis, reanalysis), scaled(simulated, historical)


def shared_names(predictors: Mapping[str, Record], candidates: Sequence[str] | None) -> list[str]:
    """The candidates, or else every predictor that all sources have, in alphabetical order."""
    held = {source: set(predictors[source].members) for source in SOURCES}
    for source, names in held.items():
        if absent := [name for name in map(str, candidates or ()) if name not in names]:
            raise InputError(f"candidates: {unknown(f'{source} predictor', absent[0], names)}")
    if candidates:
        return sorted(set(map(str, candidates)))
    shared = set.intersection(*held.values())
    if not shared:
        found = "; ".join(f"{source}: {listed(sorted(names))}" for source, names in held.items())
        raise InputError(
            f"the sources have no predictor in common ({found}). Give them the same names with "
            "`variables`."
        )
    if unused := set.union(*held.values()) - shared:
        logging.getLogger(__name__).warning(
            f"Predictors left out, because some source lacks them: {listed(sorted(unused))}."
        )
    return sorted(shared)


def named(record: Record, names: Sequence[str]) -> Record:
    rows = [record.members.index(name) for name in names]
    return replace(record, values=record.values[:, rows], members=tuple(names))


def earlier(dates: Dates, steps: int) -> Integers:
    """The position of the date so many days (for monthly dates, months) before each, or -1."""
    count = dates.year * 12 + dates.month if dates.monthly else dates.ordinal
    found = np.minimum(np.searchsorted(count, count - steps), len(dates) - 1)
    return np.where(count[found] == count - steps, found, -1)


def with_lags(record: Record, lags: Sequence[int]) -> Record:
    """The predictors, and those of `lags` days before. For an absent day, today stands in."""
    parts, names = [record.values], list(record.members)
    for lag in sorted(set(lags) - {0}):
        found = earlier(record.dates, lag)
        parts.append(np.where(found >= 0, record.values[:, :, found], record.values))
        names += [f"{name}_lag{lag}" for name in record.members]
    return replace(record, values=np.concatenate(parts, axis=1), members=tuple(names))
