# Fitting a run to its machine, and what each job asks of a cluster.

from biasflow.inputs.sources.notices import cost
from biasflow.runtime.machine import clear_dead_locks, name_libraries, usable_cores

if workflow.is_main_process:
    clear_dead_locks()

if workflow.deployment_settings.deployment_method:
    name_libraries()

# `--cores 8` is a ceiling: more jobs than cores would only slow each other down.
if workflow.nodes in (None, 1) and (workflow.resource_settings.cores or 0) > usable_cores():
    workflow.register_resource("_cores", usable_cores())


def memory(per_input_mb, most=float("inf")):
    """Megabytes for a job that holds this many for each one that it reads; more on a retry.

    A job of a divided study holds one part at a time, though it may name all of them.
    """

    def megabytes(wildcards, input, attempt):
        study = STUDIES.get(wildcards.get("study"), {})
        slices = study.get("slices", 1)
        packed = study.get("variable") == "pr" and any("/raw/" in file for file in input)
        size = input.size_mb * (5 if packed else 1)  # series of rain are kept compressed
        divided = slices > 1 or slice_number(wildcards.get("study", ""))
        least = 2000 + 10 * slices if divided else 1500  # it keeps some numbers of every station
        return attempt * round(min(least + per_input_mb * size / slices, most))

    return megabytes


def minutes(per_input_gb):
    return lambda _, input, attempt: attempt * round(15 + per_input_gb * input.size_mb / 1000)


def download_minutes(wildcards, attempt):
    """Twice the likely wait, and a day at least. A job that is stopped loses nothing."""
    files = {FILE.format(source=source, **wildcards) for source in SOURCES}
    own = [order for file, order in ORDERS[wildcards.study].items() if file in files]
    return attempt * max(24 * 60, round(cost(EVERY_STUDY[wildcards.study], own).seconds / 30))
