"""The setting `drop`: values that a check flags become gaps."""

from collections.abc import Collection

import numpy as np

from biasflow.inputs.quality.homogeneity import break_findings
from biasflow.inputs.quality.series import gauge_findings, without_holes
from biasflow.inputs.readers.impossible_values import Removal
from biasflow.series.record import Record
from biasflow.series.variables import Variable


def dropped(
    record: Record, checks: Collection[str], *, variable: Variable
) -> tuple[Record, list[Removal]]:
    """The record without what these checks flag. Breaks are looked for once the rest is gone."""
    removals = []
    for find in (gauge_findings, break_findings)[: 1 + ("break" in checks)]:
        if not record.usable.any():
            break
        whole, keep = without_holes(record), record.present
        places = whole.dates.locate(record.dates)
        for found in find(whole, variable=variable):
            if found.check in checks and found.flagged is not None:
                row = record.stations.index(found.station)
                gone = np.flatnonzero(found.flagged[places] & (places >= 0) & keep[row])
                keep[row, gone] = False
                if gone.size:
                    first = record.dates.text(gone[0]), f"{record.values[row, 0, gone[0]]:.6g}"
                    removals.append((found.station, f"dropped_{found.check}", len(gone), *first))
        record = record.where(keep)
    return record, removals
