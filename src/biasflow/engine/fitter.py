"""Calling a method on rows of values, and stepping in where it cannot fit one."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import compress
from typing import Any, Self

import numpy as np

from biasflow.contract.context import Context
from biasflow.contract.method import Method
from biasflow.errors import InputError
from biasflow.fitting.fallback import fall_back_rows
from biasflow.methods import Batch, Series, TooThin
from biasflow.series.dates import Mask
from biasflow.series.record import Floats


@dataclass
class Fitter:
    method: Method
    arguments: dict[str, Any]
    context: Context
    # So many variables stand one after the other for each station.
    variables: int = 1

    @classmethod
    def of(cls, method: Method, options: Mapping[str, Any], context: Context) -> Self:
        given = {"rain": context.rain, "context": context, **options}
        return cls(method, {k: v for k, v in given.items() if k in method.parameters}, context)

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
                batch = [simulated, observed, historical]
                if (thin := cause.rows) is not None and thin.shape == (len(names),):
                    corrected = self.stand_in(batch, names, group, str(cause), thin)
                    others = [~thin] * (not thin.all())
                else:  # halve the batch until the thin rows stand alone
                    first = np.arange(len(names)) < len(names) // 2
                    corrected, others = np.empty(like.shape), [first, ~first]
                for rows in others:
                    run, gauges, training = (each.compress(rows, axis=0) for each in batch)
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
        self,
        batch: list[Batch],
        names: list[tuple[str, Any]],
        group: str,
        cause: str,
        thin: Mask | bool = True,
    ) -> Batch:
        """Fall back for the simulated, observed and historical rows, and list the `thin` ones."""
        if self.method.replays_observed:
            corrected, done = batch[1].copy(), ["observations left unchanged"] * len(names)
        else:
            corrected, done = fall_back_rows(*batch, rain=self.context.rain)
        for row in np.flatnonzero(thin & ~np.isnan(corrected).all(axis=1)).tolist():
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
