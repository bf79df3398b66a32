"""Running a method over the stations, members and groups of a record."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from itertools import compress
from typing import Any

import numpy as np

from biasflow.contract.context import Context
from biasflow.contract.method import ENGINE_OPTIONS, RUNNING_OPTIONS, Method
from biasflow.engine.bounds import bounded
from biasflow.engine.groups import groups
from biasflow.engine.running import in_windows, is_short
from biasflow.errors import InputError
from biasflow.fitting.fallback import fall_back_rows
from biasflow.methods import Batch, Series, TooThin
from biasflow.series.aggregate import at_common_step
from biasflow.series.dates import Integers
from biasflow.series.record import Floats, Record

# Batches of about this many values stay in the processor's cache.
BATCH_SIZE = 100_000


def apply(
    method: Method,
    options: Mapping[str, Any],
    simulated: Record,
    observed: Record,
    historical: Record,
    context: Context,
) -> Record:
    """Fit `historical` to `observed`, and correct `simulated`. All have the same stations."""
    simulated, observed, historical = at_common_step(simulated, observed, historical)
    check_step(method, observed)
    if context.rain:
        simulated, observed, historical = map(not_negative, (simulated, observed, historical))
    supplied = {"rain": context.rain, "context": context}
    arguments = {name: value for name, value in supplied.items() if name in method.parameters}
    if method.takes == "record":
        corrected = method.correct(
            simulated, observed=observed, historical=historical, **arguments, **options
        )
    else:
        arguments |= {name: value for name, value in options.items() if name in method.parameters}
        settings = {name: options.get(name, each.default) for name, each in ENGINE_OPTIONS.items()}
        fitter = Fitter(method, arguments, context)
        width = options.get("running_years", RUNNING_OPTIONS["running_years"].default)
        corrected = in_windows(
            simulated,
            width if method.running and not context.forecast else "all",
            lambda run: by_group(fitter, run, observed, historical, **settings),
        )
    if context.rain and method.shipped:
        corrected = bounded(corrected, simulated, observed, context, sliding=method.sliding)
    return not_negative(corrected) if context.rain else corrected


def check_step(method: Method, observed: Record) -> None:
    if observed.dates.monthly and not method.monthly:
        raise InputError(
            f"{method.name} needs daily series, and these are monthly. Remove it from `methods`."
        )


def is_pooled(members: str, simulated: Record, historical: Record) -> bool:
    """Whether all members share one fit."""
    size, trained = len(simulated.members), len(historical.members)
    pooled = members == "pooled" or trained == 1
    if not pooled and size != trained:
        raise InputError(
            f"the run has {size} members and the historical one {trained}, so they cannot be "
            "fitted one by one. Give the method `members: pooled`."
        )
    return pooled


def not_negative(record: Record) -> Record:
    if not record.values.size or not np.fmin.reduce(record.values, axis=None) < 0:
        return record
    return record.with_values(np.maximum(record.values, 0))


def by_group(
    fitter: "Fitter",
    simulated: Record,
    observed: Record,
    historical: Record,
    *,
    group: str | int,
    group_step: int,
    members: str,
) -> Record:
    size, trained = len(simulated.members), len(historical.members)
    pooled = is_pooled(members, simulated, historical)
    if "members" in fitter.method.parameters:  # it needs to know whether members lie end to end
        fitter.arguments["members"] = "pooled" if pooled and size > 1 else "separate"
    replays = fitter.method.replays_observed
    result = simulated
    if replays:
        shape = (len(observed.stations), 1 if pooled else size, len(observed.dates))
        result = observed.with_values(np.broadcast_to(observed.values, shape))
    values = np.empty_like(result.values)
    names = [
        (station, member)
        for station in simulated.stations
        for member in (["pooled"] if pooled else simulated.members)
    ]
    per_station = len(names) // len(simulated.stations)
    notes, place = fitter.context.fallbacks, {name: at for at, name in enumerate(result.stations)}
    parts = groups(group, group_step, result.dates, historical.dates)
    for each in fitter.context.progress(parts, "groups"):
        target = np.flatnonzero(each.applies_to(result.dates))
        if not target.size:
            continue
        # A replayed day is changed by the model's change over the whole window.
        source = np.flatnonzero(each.trains_on(simulated.dates)) if replays else target
        kept: slice | Integers = slice(None)
        if fitter.method.whole_window and not replays:
            source = np.union1d(target, np.flatnonzero(each.trains_on(simulated.dates)))
            kept = np.searchsorted(source, target) if len(source) > len(target) else kept
        seen = np.flatnonzero(each.trains_on(observed.dates)) if not replays else target
        modelled = np.flatnonzero(each.trains_on(historical.dates))
        if fitter.method.running:
            short = fitter.context.forecast or is_short(
                int(each.trains_on(simulated.dates).sum()), len(modelled)
            )
            fitter.arguments["short_run"] = short
        block = max(1, BATCH_SIZE // (max(size, trained) * max(len(source), len(modelled), 1)))
        for first in range(0, len(simulated.stations), block):
            part = slice(first, first + block)
            gauges = taken(observed.values[part], seen)
            if trained > 1 and not (replays and pooled):
                gauges = np.repeat(gauges, trained, axis=1)
            labels = names[first * per_station : (first + block) * per_station]
            noted = len(notes)
            rows = fitter.rows(
                as_rows(taken(simulated.values[part], source), len(labels)),
                as_rows(gauges, len(labels)),
                as_rows(taken(historical.values[part], modelled), len(labels)),
                labels,
                each.label,
            )
            notes[noted:] = sorted(notes[noted:], key=lambda note: place[note[0]])
            values[part, :, target] = rows.reshape(len(gauges), values.shape[1], -1)[:, :, kept]
    return replace(result, values=values)


def taken(values: Floats, dates: Integers) -> Floats:
    """Pick dates, in whichever way is quicker for the array's layout in memory."""
    return values.take(dates, axis=2) if values.flags.c_contiguous else values[:, :, dates]


def as_rows(values: Floats, count: int) -> Batch:
    return values.reshape(count, values.size // count)


@dataclass
class Fitter:
    """Calls a method on series, and steps in where it cannot fit one."""

    method: Method
    arguments: dict[str, Any]
    context: Context

    def rows(
        self,
        simulated: Batch,
        observed: Batch,
        historical: Batch,
        names: list[tuple[str, Any]],
        group: str,
    ) -> Batch:
        """Correct each row; `names` holds its station and member."""
        like = observed if self.method.replays_observed else simulated
        if self.method.takes == "batch" and len(names) > 1:
            try:
                return self.call(simulated, observed, historical, self.streams(names, group))
            except TooThin as cause:
                batch, corrected = (simulated, observed, historical), np.empty(like.shape)
                if (thin := cause.rows) is not None and thin.shape == (len(names),):
                    thin_names = list(compress(names, thin))
                    parts = [each[thin] for each in batch]
                    corrected[thin] = self.stand_in(parts, thin_names, group, str(cause))
                    others = [~thin] * (not thin.all())
                else:  # halve the batch until the thin rows stand alone
                    first = np.arange(len(names)) < len(names) // 2
                    others = [first, ~first]
                for rows in others:
                    run, gauges, training = (each[rows] for each in batch)
                    corrected[rows] = self.rows(
                        run, gauges, training, list(compress(names, rows)), group
                    )
                return corrected
        corrected = np.full(like.shape, np.nan)
        there = [~np.isnan(batch) for batch in (simulated, observed, historical, like)]
        for row in np.flatnonzero(there[3].any(axis=1)):
            corrected[row, there[3][row]] = self.series(
                simulated[row][there[0][row]],
                observed[row][there[1][row]],
                historical[row][there[2][row]],
                names[row],
                group,
            )
        return corrected

    def series(
        self,
        simulated: Series,
        observed: Series,
        historical: Series,
        name: tuple[str, Any],
        group: str,
    ) -> Series:
        streams = self.streams([name], group)
        try:
            if self.method.takes == "batch":
                return self.call(simulated[None], observed[None], historical[None], streams)[0]
            # Copies, in case a user's method works in place and the fallback needs them after.
            return self.call(simulated.copy(), observed.copy(), historical.copy(), streams)
        except TooThin as cause:
            batch = [simulated[None], observed[None], historical[None]]
            return self.stand_in(batch, [name], group, str(cause))[0]

    def stand_in(
        self, batch: list[Batch], names: list[tuple[str, Any]], group: str, cause: str
    ) -> Batch:
        """Fall back for these rows of the simulated, observed and historical values."""
        if self.method.replays_observed:
            corrected, done = batch[1], ["observations left unchanged"] * len(names)
        else:
            corrected, done = fall_back_rows(*batch, rain=self.context.rain)
        for row in np.flatnonzero(~np.isnan(corrected).all(axis=1)).tolist():
            self.context.note(names[row][0], group, cause, done[row])
        return corrected

    def streams(
        self, names: list[tuple[str, Any]], group: str
    ) -> Callable[[int], np.random.Generator]:
        return lambda row: self.context.rng(*names[row], group)

    def call(
        self,
        simulated: Floats,
        observed: Floats,
        historical: Floats,
        streams: Callable[[int], np.random.Generator],
    ) -> Floats:
        """Call the method on one series or a batch, and hold it to "finite in, finite out"."""
        method = self.method
        if not simulated.size or not observed.size or not historical.size:
            raise TooThin("no training data" if simulated.size else "the run lacks these dates")
        for training in (observed, historical):
            if np.isnan(training[..., 0]).any():
                TooThin.where(np.isnan(training).all(axis=-1), "no training data")
        if self.context.rain:
            TooThin.where(~(observed > 0).any(axis=-1), "the gauge is always dry")
        arguments = self.arguments
        if "rng" in method.parameters:
            arguments = arguments | {"rng": streams if method.takes == "batch" else streams(0)}
        like = observed if method.replays_observed else simulated
        result = method.correct(simulated, observed=observed, historical=historical, **arguments)
        corrected = np.asarray(result, dtype=np.float64)
        if corrected.shape != like.shape:
            raise InputError(
                f"{method.file}: `correct` was given {like.size} values and returned "
                f"{'nothing' if result is None else corrected.size}. Return one for each."
            )
        if np.isfinite(corrected.sum() + like.sum()):
            return corrected
        gaps = np.isnan(like)
        failed = ~(np.isfinite(corrected) | gaps).all(axis=-1)
        TooThin.where(failed, "the method gave values that are not finite")
        return np.where(gaps, np.nan, corrected)
