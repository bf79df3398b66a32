"""What can be had with no model at all. A method is of use only if it beats these."""

import numpy as np

from biasflow.scores.distributions import sorted_samples
from biasflow.series.dates import Dates
from biasflow.series.record import Record, mean

CLIMATOLOGY_MEMBERS = 50


def climatology(training: Record, dates: Dates, *, ensemble: bool) -> Record:
    """For each date, the training years' mean of its calendar month, or quantiles of that month."""
    members = CLIMATOLOGY_MEMBERS if ensemble else 1
    shares = (np.arange(members) + 0.5) / members
    by_month = np.full((len(training.stations), members, 13), np.nan)
    for month in np.unique(dates.month):
        seen = training.values[:, :, training.dates.month == month]
        if not ensemble:
            by_month[:, :, month] = mean(seen)
            continue
        for row, sample in enumerate(sorted_samples(seen)):
            if sample.size:
                by_month[row, :, month] = sample[(shares * sample.size).astype(int)]
    return Record(by_month[:, :, dates.month], dates, training.stations, tuple(range(members)))
