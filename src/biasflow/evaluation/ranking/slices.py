"""The evidence of a divided study: what each slice hands on, and all of it put together.

A verdict over many stations needs only the mean of their departures, taken over the stations that
have all of some scores. So a slice sums the departures of the stations that have the same scores,
and every such mean can still be formed exactly.
"""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from biasflow.evaluation.ranking.evidence import Evidence, conclude
from biasflow.evaluation.ranking.resampled import Resampled
from biasflow.evaluation.results import Results
from biasflow.runtime import layout
from biasflow.runtime.storage import whole
from biasflow.series.dates import Integers
from biasflow.series.record import Floats

SCORES = ("ranked", "checked")
# The fields of the evidence that map their keys to arrays by station.
BY_STATION = ("margins", "sizes", "likeness", "cycles", "changes")


class Summed(NamedTuple):
    """A score's `value` and `group` by station, and its `sums` and `freedom` by group."""

    value: Floats
    group: Integers
    sums: Floats
    freedom: Integers

    def mean_at(self, stations: Integers) -> Resampled:
        """These stations make up whole groups."""
        groups = np.unique(self.group[stations])
        return Resampled(
            self.value[stations].mean(keepdims=True),
            self.sums[groups].sum(axis=0, keepdims=True) / len(stations),
            self.freedom[groups].max(keepdims=True),
        )


def scores_of(evidence: Evidence) -> Iterator[tuple[tuple[str, ...], Any]]:
    for field in SCORES:
        for name, models in getattr(evidence, field).items():
            for model, methods in models.items():
                yield from (((field, name, model, m), score) for m, score in methods.items())


def save_evidence(evidence: Evidence, path: str) -> None:
    keys, scores = zip(*scores_of(evidence), strict=True)
    values = np.column_stack([score.value for score in scores])
    kinds, group = np.unique(np.isfinite(values), axis=0, return_inverse=True)
    members = group.ravel() == np.arange(len(kinds))[:, None]
    arrays: dict[str, Any] = {
        json.dumps([field, *key]): array
        for field in BY_STATION
        for key, array in getattr(evidence, field).items()
    }
    with whole(path) as partial:
        np.savez(
            partial,
            keys=np.array(keys),
            values=values,
            kinds=kinds,
            group=group.ravel(),
            sums=[[s.departures[rows].sum(0, dtype=float) for s in scores] for rows in members],
            freedom=[[score.freedom[rows].max() for score in scores] for rows in members],
            **arrays,
        )


def joined_evidence(results: Results) -> Evidence:
    """As `gather` would give it, but that its scores serve only for means over stations."""
    groups: dict[bytes, int] = {}
    sums: dict[int, Any] = defaultdict(float)
    freedom: dict[int, Any] = {}
    pieces = defaultdict(list)
    for part in results.slices():
        with np.load(part.path(layout.EVIDENCE)) as file:
            keys = file["keys"].tolist()
            numbers = [groups.setdefault(kind.tobytes(), len(groups)) for kind in file["kinds"]]
            for number, own, free in zip(numbers, file["sums"], file["freedom"], strict=True):
                sums[number] += own
                freedom[number] = np.maximum(freedom.get(number, free), free)
            pieces["group"].append(np.array(numbers)[file["group"]])
            for name in (name for name in file if name == "values" or name.startswith("[")):
                pieces[name].append(file[name])
    arrays = {name: np.concatenate(pieces.pop(name)) for name in list(pieces)}
    values, group = arrays.pop("values"), arrays.pop("group")
    by_group = (np.stack(list(each.values()), axis=1) for each in (sums, freedom))
    scores = [Summed(value, group, *rest) for value, *rest in zip(values.T, *by_group, strict=True)]
    return conclude(results, filled(keys, scores, arrays))


def filled(
    keys: Sequence[Sequence[str]], scores: Sequence[Summed], arrays: dict[str, Floats]
) -> Evidence:
    """Without the series that no station has a score of, which each slice had to keep."""
    found = Evidence()
    for (field, name, model, method), score in zip(keys, scores, strict=True):
        if np.isfinite(score.value).any():
            getattr(found, field)[name][model][method] = score
    scored = {key[1:end] for key, _ in scores_of(found) if key[0] == "checked" for end in (3, 4)}
    for text, array in arrays.items():
        field, *key = json.loads(text)
        if field not in ("margins", "sizes") or tuple(key) in scored:
            getattr(found, field)[tuple(key)] = array
    return found
