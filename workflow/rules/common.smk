# The checked studies, and the look-ups that all rules share.

import re
import sys
from pathlib import Path

from biasflow.runtime import layout
from biasflow.runtime.digest import digest
from biasflow.errors import InputError, unknown
from biasflow.inputs.counting import divide
from biasflow.inputs.sources.notices import add_notices, lacks_account, wording
from biasflow.study.division import slice_studies
from biasflow.study.inputs import inputs_of
from biasflow.study.leaving_out import failures_so_far, without
from biasflow.study.load import load_studies
from biasflow.study.patterns import found_words
from biasflow.study.syntax import check_syntax
from biasflow.study.variables import by_whole

ENVIRONMENT = str(layout.ROOT / "envs/environment.yaml")
# Two rules may have the same output pattern. The one that does not suit a job asks for this file,
# which never exists, and Snakemake then takes the other.
NOT_THIS_RULE = "(another rule makes this file.)"


def refuse(message):
    print(f"Error: {message}", file=sys.stderr)
    sys.exit(1)


try:
    for file in workflow.configfiles:
        check_syntax(file)
    GIVEN = load_studies(config, ", ".join(map(str, workflow.configfiles)) or "the configuration")
    for study in GIVEN.values():
        add_notices(study)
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

if workflow.is_main_process and not failures_so_far():
    for name, parts in EVERY_WHOLE.items():
        for line in found_words(name, parts):
            print(line, file=sys.stderr)


def any_of(names):
    """A constraint that allows these names. No path has an empty name, so none allows nothing."""
    return "|".join(map(re.escape, sorted(names))) or "^$"


wildcard_constraints:
    study=any_of(STUDIES),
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


def study_part(*keys):
    """The job's study as far as every reader of its series needs it, with these further keys."""
    shared = ("name", "origin", "kind", "variable", "calibration", "validation", "seasons", "seed")

    def part(wildcards):
        study = study_of(wildcards)
        return {key: study[key] for key in (*shared, "slices", *keys) if key in study}

    return part


def code(script, *folders):
    """A fingerprint of a script, what it imports, and these folders or files of the package."""
    paths = [layout.ROOT / "scripts" / script, *(layout.PACKAGE / name for name in folders)]
    return digest(*paths)


def table(name):
    return layout.TABLE.replace("{table}", name)
