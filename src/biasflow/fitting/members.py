"""Which members of an ensemble share their coefficients, and quantiles that stand for members."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Literal

import numpy as np

from biasflow.errors import InputError, listed, unknown
from biasflow.series.record import Floats, Record, mean

Members = Literal["exchangeable", "separate", "pooled", "means"]


def grouped(record: Record, members: Members, distinct: Sequence[Any] = ()) -> Record:
    """The record with the name of each member's group as its `sources`.

    "exchangeable" makes a group of each model, "separate" of each member and "pooled" of them
    all; "means" keeps only each model's ensemble mean. `distinct` members stand alone anyway.
    """
    labels, alone = [str(label) for label in record.members], {str(each) for each in distinct}
    if absent := sorted(alone - set(labels)):
        raise InputError(f"distinct: {unknown('member', listed(absent), labels)}")
    models = record.sources if record.sources and members != "pooled" else ("all",) * len(labels)
    groups = tuple(
        f"member {label}" if members == "separate" or label in alone else model
        for label, model in zip(labels, models, strict=True)
    )
    record = replace(record, sources=groups)
    return group_means(record) if members == "means" else record


def group_means(record: Record) -> Record:
    """One member for each of the record's `sources`."""
    names, sources = tuple(dict.fromkeys(record.sources)), np.array(record.sources)
    values = np.stack([mean(record.values[:, sources == name], axis=1) for name in names], axis=1)
    return replace(record, values=values, members=names, sources=names)


def quantile_levels(count: int) -> Floats:
    """The middles of `count` equal spans of probability: of all such sets, the best by CRPS."""
    return (np.arange(count) + 0.5) / count


def as_members(quantiles: Floats, levels: Floats, like: Record) -> Record:
    """Quantiles by station, level and date as a record, each labelled with its level."""
    return Record(quantiles, like.dates, like.stations, tuple(levels.tolist()))


def weighted_quantiles(values: Floats, weights: Floats, levels: Floats) -> Floats:
    """For each row of members, the least value up to which the weights add up to each level."""
    order = np.argsort(values, axis=1)
    reached = np.take_along_axis(np.where(np.isnan(values), 0, weights), order, axis=1).cumsum(1)
    places = [(reached < (level - 1e-12) * reached[:, -1:]).sum(axis=1) for level in levels]
    return np.take_along_axis(np.sort(values, axis=1), np.stack(places, axis=1), axis=1)
