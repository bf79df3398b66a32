# The checked studies, and the look-ups that all rules share.

import re
import sys
from pathlib import Path

from biasflow.runner.start import is_guest
from biasflow.runtime import layout
from biasflow.runtime.digest import digest
from biasflow.errors import InputError, unknown
from biasflow.inputs.continuation import note_late_gauges
from biasflow.inputs.counting import divide
from biasflow.inputs.sources.notices import add_notices, lacks_account, wording
from biasflow.study.pieces import is_divided, path_of, slice_studies
from biasflow.study.inputs import inputs_of
from biasflow.study.skip_failed import failures_so_far, without
from biasflow.study.load import load_studies
from biasflow.study.patterns import found_words
from biasflow.study.syntax import check_syntax
from biasflow.study.variables import by_whole

ENVIRONMENT = str(layout.ROOT / "envs/environment.yaml")


def refuse(message):
    print(f"Error: {message}", file=sys.stderr)
    sys.exit(1)


try:
    GUEST = is_guest(workflow, Path(HOME))
    for file in workflow.configfiles:
        check_syntax(file)
    GIVEN = load_studies(config, ", ".join(map(str, workflow.configfiles)) or "the configuration")
    for study in GIVEN.values():
        add_notices(study)
        note_late_gauges(study)
    divide(GIVEN.values())
except InputError as error:
    refuse(error)

# Under --keep-going, a second run finishes each study without the series that failed.
EVERY_STUDY = without(GIVEN, failures_so_far())
# A study that lacks its gauges is set aside: only its models can be fetched.
WAITING = {name: study for name, study in EVERY_STUDY.items() if "waiting" in study}
STUDIES = {name: study for name, study in EVERY_STUDY.items() if name not in WAITING}
STUDIES |= {each["name"]: each for study in STUDIES.values() for each in slice_studies(study)}
# Each of those has one variable. These are the names in the study file, each with its studies.
EVERY_WHOLE = by_whole(EVERY_STUDY.values())
WHOLES = {
    name: parts for name, parts in EVERY_WHOLE.items() if not any("waiting" in p for p in parts)
}
SEVERAL = [name for name in WHOLES if name not in STUDIES]
# Where only some studies lack the account that their downloads need, the others still run.
NO_ACCOUNT = [name for name, parts in WHOLES.items() if any(map(lacks_account, parts))]
if NO_ACCOUNT == list(WHOLES):
    NO_ACCOUNT = []
RECORDS = ["iran_records"] * (config.get("data") == "examples" and not config.get("studies"))

if workflow.is_main_process and not failures_so_far():
    for name, parts in EVERY_WHOLE.items():
        for line in found_words(name, parts):
            print(line, file=sys.stderr)


def any_of(names):
    """A constraint that allows these names. No path has an empty name, so none allows nothing."""
    return "|".join(map(re.escape, sorted(names))) or "^$"


def studies_with(test):
    return any_of(name for name, study in STUDIES.items() if test(study))


def models_with(test):
    models = (each for study in STUDIES.values() for each in study["models"].items())
    return any_of({name for name, model in models if test(model)})


# No two rules make the same file. A divided study gathers what its slices work out, and any other
# study works that out itself.
SLICES = studies_with(lambda study: study["piece"].slice)
UNSLICED = studies_with(lambda study: not study["piece"].slice)
DIVIDED = studies_with(lambda study: "slices" in study)
UNDIVIDED = studies_with(lambda study: "slices" not in study)
COMBINED = models_with(lambda model: "components" in model)
NOT_COMBINED = models_with(lambda model: "components" not in model)
NOT_BY_A_RULE = any_of(
    {
        label
        for study in STUDIES.values()
        for model in study["models"].values()
        for label, entry in model["methods"].items()
        if not entry["rule"]
    }
)


wildcard_constraints:
    study=UNSLICED,
    model="[^/]+",
    run="[^/]+",
    method="[^/]+",


def study_of(wildcards):
    return STUDIES[wildcards.study]


def model_of(wildcards):
    return study_of(wildcards)["models"][wildcards.model]


def setting(key):
    """One key of the job's study. As a param, it reruns the job when that key changes."""
    return lambda wildcards: study_of(wildcards)[key]


def keys_of(study, *keys):
    """A study as far as every reader of its series needs it, with these further keys."""
    shared = ("name", "piece", "origin", "kind", "variable", "calibration", "validation", "seasons")
    return {
        key: study[key]
        for key in (*shared, "seed", "slices", "baseline", "range_with", *keys)
        if key in study
    }


def study_keys(*keys):
    return lambda wildcards: keys_of(study_of(wildcards), *keys)


def code(script, *folders):
    """A fingerprint of a script, what it imports, and these folders or files of the package."""
    paths = [layout.ROOT / "scripts" / script, *(layout.PACKAGE / name for name in folders)]
    return digest(*paths)


def all_reports():
    """A dry run lists the jobs that an account would allow, too."""
    names = [name for name in WHOLES if workflow.dryrun or name not in NO_ACCOUNT]
    return expand(layout.REPORT, study=names + RECORDS)


def announce_or_refuse(name):
    variables = EVERY_WHOLE[name]
    if name not in WHOLES:
        refuse("\n\n".join(map(wording, variables)))
    return announce(*variables)


def maker(module, function, *folders):
    """For scripts/tabulate.py: a function in evaluation/, and a fingerprint of its code."""
    file = f"evaluation/{module.replace('.', '/')}.py"
    return module, function, code("tabulate.py", file, *folders)


def table(name):
    return layout.TABLE.replace("{table}", name)
