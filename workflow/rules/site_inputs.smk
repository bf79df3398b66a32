# What the jobs for sites and for gaps read.

from biasflow.study.sites import filled_files, is_portable, site_files
from biasflow.study.temperature_order import made_before


def site_results(wildcards):
    parts = variables_of(wildcards)
    return site_files(parts, wildcards.study) + filled_files(parts) * (wildcards.study in WHOLES)


def refit_inputs(study):
    """What it takes to fit the recommended method again."""
    files = [layout.OBSERVED, table("recommended_methods")]
    files += [layout.RAW, *[layout.PLAN] * is_divided(study)]
    runs = {"historical", study["validation"]["run"]}
    return sorted(set(expand(files, study=study["name"], model=study["models"], run=runs)))


def refit_code(script, studies):
    methods = [
        file
        for study in studies
        for model, settings in study["models"].items()
        for label in settings["methods"]
        if is_portable(study, model, label)
        for file in method_files(study, model, label)
    ]
    return code(script, "methods/anchored.py", *dict.fromkeys(methods))


def site_bounds(wildcards):
    names = {"model": wildcards.model, "run": wildcards.run}
    study = study_of(wildcards)
    others = [other for other in made_before(STUDIES, study, **names) if "sites" in other]
    roles = [("bound", layout.SITES, other) for other in others]
    roles += [("raw", layout.RAW_SITES, each) for each in (study, *others) if others]
    return {f"{role}_{s['variable']}": path_of(s, pattern, **names) for role, pattern, s in roles}
