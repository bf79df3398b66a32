# Look-ups between a divided study and its parts.

from biasflow.study.correction_inputs import plan_files
from biasflow.study.division import is_divided, slice_number, undivided_name

DIVIDED = any_of(name for name, study in STUDIES.items() if "slices" in study)
SLICES = any_of(filter(slice_number, STUDIES))


def slice_count(wildcards):
    """Of the job's study, or of the study of which that is a part."""
    return EVERY_STUDY[undivided_name(wildcards.study)].get("slices", 1)


def of_the_whole(pattern):
    return lambda names: pattern.format(**dict(names.items(), study=undivided_name(names.study)))


def of_each_slice(pattern):
    def files(wildcards):
        names = [each["name"] for each in slice_studies(study_of(wildcards))]
        return expand(pattern, **dict(wildcards.items(), study=names))

    return files


def with_slices(wildcards, paths):
    """These results of a study, and the same of each of its parts, through which jobs read it."""
    home = f"results/{wildcards.study}/"
    return paths + [
        f"results/{each['name']}/{path.removeprefix(home)}"
        for each in slice_studies(study_of(wildcards))
        for path in paths
    ]


def plans(wildcards):
    study = study_of(wildcards)
    models = list(study["models"]) if is_divided(study) else []
    return expand(layout.PLAN, study=undivided_name(wildcards.study), model=models)


def if_combined(files):
    return lambda wildcards: files(wildcards) if "parts" in model_of(wildcards) else NOT_THIS_RULE


def unless_combined(files):
    return lambda wildcards: NOT_THIS_RULE if "parts" in model_of(wildcards) else files(wildcards)
