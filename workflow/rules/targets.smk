# Users' own rules, and a target for each study.

from biasflow.runner.start import SHIPPED, USERS, make_way_for

mark_rules(workflow, SHIPPED)

own_rules = {
    Path(entry["rule"]).resolve()
    for study in STUDIES.values()
    for model in study["models"].values()
    for entry in model["methods"].values()
    if entry["rule"]
}
for file in sorted(own_rules):

    include: file


mark_rules(workflow, USERS)

for name in EVERY_WHOLE:
    if name == "all":
        refuse("a study cannot be called 'all', which is the target of all studies. Rename it.")
    if not make_way_for(workflow, name):
        continue

    rule:
        """Run one study."""
        name:
            name
        input:
            lambda _, name=name: announce_or_refuse(name),
            layout.REPORT.format(study=name),


rule waiting_study:
    """Answer a request for a result of a study that lacks its gauges."""
    input:
        lambda wildcards: announce_or_refuse(wildcards.name),
    output:
        "results/{name}/{result}",
    wildcard_constraints:
        name=any_of(set(EVERY_WHOLE) - set(WHOLES)),
        result="(?!([^/]+/)?downloads/).+",


if not GUEST:

    rule misspelt_study:
        """Answer an unknown target with the nearest study."""
        input:
            lambda wildcards: refuse(unknown("study", wildcards.name, EVERY_WHOLE)),
        output:
            "{name}",
        wildcard_constraints:
            name=f"(?!({any_of(file.name for file in Path().iterdir())})$)[^/.]+",
