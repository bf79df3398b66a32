"""Join the members of several models into one more."""

from typing import TYPE_CHECKING

from biasflow.engine.chain import overlaid
from biasflow.engine.jobs import combine
from biasflow.runtime.job import logged
from biasflow.runtime.storage import load_array, save_array
from biasflow.series.record import Record

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    arrays = [load_array(path) for path in snakemake.input.parts]
    records = [Record.of(array) for array in arrays]
    for place, path in enumerate(snakemake.input.held_out):
        records[place] = overlaid(records[place], Record.of(load_array(path)))
    combined = combine(dict(zip(snakemake.params.parts, records, strict=True))).to_array(arrays[0])
    combined.attrs = {key: combined.attrs[key] for key in ("long_name", "standard_name", "units")}
    save_array(combined, snakemake.output.series, snakemake.params.origin)
