# biasflow: sample or download -> ingest -> correct -> evaluate -> figures -> report.

from snakemake.utils import min_version

from biasflow.inputs.sources.notices import announce

min_version("9.27")

HOME = str(workflow.current_basedir)


include: "workflow/rules/common.smk"
include: "workflow/rules/inputs.smk"
include: "workflow/rules/site_inputs.smk"
include: "workflow/rules/machine.smk"


rule all:
    """Every study, and the page over all of them."""
    default_target: not GUEST
    input:
        lambda _: announce(*EVERY_STUDY.values()),
        lambda _: all_reports() or refuse("no study can run yet."),
        layout.INDEX,


include: "workflow/rules/sample.smk"
include: "workflow/rules/download.smk"
include: "workflow/rules/ingest.smk"
include: "workflow/rules/quality.smk"
include: "workflow/rules/correct.smk"
include: "workflow/rules/evaluate.smk"
include: "workflow/rules/projections.smk"
include: "workflow/rules/reanalysis.smk"
include: "workflow/rules/seasonal.smk"
include: "workflow/rules/ensembles.smk"
include: "workflow/rules/forecasts.smk"
include: "workflow/rules/ranking.smk"
include: "workflow/rules/slices.smk"
include: "workflow/rules/grids.smk"
include: "workflow/rules/water.smk"
include: "workflow/rules/export.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/papers.smk"
include: "workflow/rules/variables.smk"
include: "workflow/rules/sites.smk"
include: "workflow/rules/gaps.smk"
include: "workflow/rules/targets.smk"
