# What each job reads, worked out from its study.

from types import SimpleNamespace

from biasflow.runtime.checksums import checksum
from biasflow.study.bounds import correction_bounds, recommended_bounds
from biasflow.study.contents import joined_tables, tables_of
from biasflow.study.correction_inputs import (
    correction_files,
    correction_model,
    issue_files,
    method_files,
    part_files,
)
from biasflow.study.methods import method_of
from biasflow.study.variables import runs_of


def whole_runs(wildcards):
    """The gauges and every run of a study, raw and corrected."""
    names = {"study": wildcards.study}
    paths = [layout.OBSERVED.format(**names)]
    for model, settings in study_of(wildcards)["models"].items():
        names |= {"model": model, "run": list(settings["runs"])}
        paths += expand(layout.RAW, **names)
        paths += expand(layout.CORRECTED, method=list(settings["methods"]), **names)
    return with_slices(wildcards, paths) + plans(wildcards)


def all_series(wildcards):
    """`whole_runs` and the held-out series: all that `Results` can read."""
    held_out = [
        layout.HELD_OUT.format(study=wildcards.study, model=model, method=method)
        for model, settings in study_of(wildcards)["models"].items()
        for method, entry in settings["methods"].items()
        if entry["held_out"]
    ]
    return whole_runs(wildcards) + with_slices(wildcards, held_out)


def recommended_runs(wildcards):
    runs = sorted(runs_of([study_of(wildcards)]))
    paths = [layout.RECOMMENDED.format(study=wildcards.study, model=m, run=run) for m, run in runs]
    return with_slices(wildcards, paths)


def all_tables(wildcards):
    return expand(layout.TABLE, study=wildcards.study, table=tables_of(study_of(wildcards)))


def nameable(files):
    """Snakemake takes {1} in a name for a wildcard, so such a file cannot be an input."""
    return [file for file in files if not re.search(r"\{.*\}", file)]


def marked(spec):
    """An input's settings, with the checksums of the files that its rule cannot name."""
    files = spec.get("files", [])
    others = sorted(set(files) - set(nameable(files)))
    return spec | {"checksums": list(map(checksum, others))} if others else spec


def observed_grids(wildcards):
    return {name: marked(spec) for name, spec in EVERY_STUDY[wildcards.study]["grid"].items()}


def model_files(wildcards):
    model = model_of(wildcards)
    return NOT_THIS_RULE if "parts" in model else nameable(model["runs"][wildcards.run]["files"])


def step(wildcards):
    return study_of(wildcards), wildcards.model, wildcards.method


def correction_study(wildcards):
    return study_part()(wildcards) | correction_model(*step(wildcards))


def method_threads(wildcards):
    return method_of(model_of(wildcards)["methods"][wildcards.method]).threads


def correction_inputs(wildcards):
    if model_of(wildcards)["methods"][wildcards.method]["rule"]:
        return {"simulated": NOT_THIS_RULE}
    job = *step(wildcards), wildcards.get("run")
    return correction_files(*job) | correction_bounds(STUDIES, *job)


def delivery_bounds(wildcards):
    return recommended_bounds(STUDIES, study_of(wildcards), wildcards.model, wildcards.run)


def parts_of(wildcards):
    if "parts" not in model_of(wildcards):
        return {"files": NOT_THIS_RULE}
    return part_files(study_of(wildcards), wildcards.model, wildcards.run)


def paper_folders(wildcards):
    paper = study_of(wildcards).get("paper", {}).get("module")
    return [f"papers/{paper}", layout.CONFIG / "published" / paper] if paper else []


def variables_of(wildcards):
    return WHOLES[wildcards.study]


def of_each_variable(pattern, wildcards, parts=None):
    names = [part["name"] for part in parts or variables_of(wildcards)]
    return expand(pattern, **dict(wildcards.items(), study=names))


def recommended_parts(wildcards):
    run = wildcards.model, wildcards.run
    parts = [part for part in variables_of(wildcards) if run in runs_of([part])]
    return of_each_variable(layout.RECOMMENDED, wildcards, parts)


def series_of_parts(wildcards):
    parts = (SimpleNamespace(study=part["name"]) for part in variables_of(wildcards))
    return [path for part in parts for path in all_series(part)]


def table_parts(wildcards):
    parts = [part for part in variables_of(wildcards) if wildcards.table in tables_of(part)]
    return of_each_variable(layout.TABLE, wildcards, parts)


def joined_results(wildcards):
    parts, name = variables_of(wildcards), wildcards.study
    return expand(layout.TABLE, study=name, table=joined_tables(parts)) + [
        layout.RECOMMENDED.format(study=name, model=model, run=run)
        for model, run in sorted(runs_of(parts))
    ]
