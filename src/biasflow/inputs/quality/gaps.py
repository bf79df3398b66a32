"""Every gap in a model's run, with its dates."""

from collections.abc import Iterator

import numpy as np

from biasflow.errors import listed
from biasflow.inputs.quality import Finding
from biasflow.inputs.quality.series import counted, runs_of, step_of, without_holes
from biasflow.inputs.readers import is_of_seasons
from biasflow.series.dates import Dates, Mask
from biasflow.series.kinds import Kind
from biasflow.series.record import Record

# An archive of forecasts lacks days by design, so only a gap this long is a warning.
FORECAST_DAYS = 28
MOST_NAMED = 5
# A scenario that begins later than this many years after its historical run is a chosen period.
LONGEST_BREAK = 20


def gaps(record: Record, present: Mask, kind: Kind, *, first: bool) -> Iterator[Finding]:
    """Those of all stations, once, and then each station's own.

    The record may be a slice, and `present` gives the dates on which any slice has a value.
    """
    if not present.any():
        return
    anywhere = Record(np.where(present, 0, np.nan)[None, None], record.dates, ("",))
    if not (kind.by_season or is_of_seasons(record.dates)):
        years = record.dates.year
        every = Dates.of_years(years[0], years[-1], record.dates.calendar)
        anywhere = anywhere.on(every[every.day == 1] if record.dates.monthly else every)
    whole = without_holes(anywhere)
    dates, there = whole.dates, whole.present[0]
    # A table from a model without leap days has none. A season's forecasts cover just that season.
    day = dates.key % 10000
    expected = np.isin(day, day[there]) | ((day != 229) & (not kind.by_season))
    if first:
        yield from named("", expected & ~there, dates, kind)
    lacking = present & ~record.present
    for row in np.flatnonzero(lacking.any(axis=1) & record.present.any(axis=1)):
        own = np.isin(dates.key, record.dates.key[lacking[row]])
        yield from named(record.stations[row], own, dates, kind)


def named(station: str, absent: Mask, dates: Dates, kind: Kind) -> Iterator[Finding]:
    """One warning names the longest gaps. Each further gap has a row too."""
    begins, ends = runs_of(absent)
    order = np.argsort(begins - ends, kind="stable")
    spans = [(dates.text(begins[n]), dates.text(ends[n] - 1)) for n in order]
    texts = [f"on {a}" if a == b else f"from {a} to {b}" for a, b in spans]
    for place, length in enumerate((ends - begins)[order].tolist()):
        words = f"No value {texts[place]} ({counted(length, step_of(dates))})"
        if place or (kind.forecast and not dates.monthly and length < FORECAST_DAYS):
            yield Finding(station, "gap", length, f"{words}.", *spans[place], "info")
            continue
        words += f", nor {listed(texts[1:], MOST_NAMED - 1)}" if texts[1:] else ""
        yield Finding(station, "gap", length, f"{words}. Check that no file is lacking.", *spans[0])


def short_ends(own: Dates, past: Dates, others: list[Dates]) -> Iterator[Finding]:
    """Years that a scenario lacks after its historical run, or before the end of the others."""
    first, last = int(own.year[0]), int(own.year[-1])
    end = min(max((int(each.year[-1]) for each in others), default=last), 2100)
    spans = []
    if 1 < first - past.year[-1] <= LONGEST_BREAK + 1:
        spans.append((int(past.year[-1]) + 1, first - 1, "after the historical run"))
    if end > last + 1:  # some models stop in 2099
        spans.append((last + 1, end, "which another scenario reaches"))
    for begin, stop, why in spans:
        every = Dates.of_years(begin, stop, own.calendar)
        span = every.text(0), every.text(-1)
        length = (every.day == 1).sum() if own.monthly else len(every)
        words = f"No value from {span[0]} to {span[1]}, {why}. Check that no file is lacking."
        yield Finding("", "gap", int(length), words, *span)
