# Users' own rules, and a target for each study.

own_rules = {
    Path(entry["rule"]).resolve()
    for study in STUDIES.values()
    for model in study["models"].values()
    for entry in model["methods"].values()
    if entry["rule"]
}
for file in sorted(own_rules):

    include: file


for name in EVERY_STUDY:
    if workflow.is_rule(name):
        refuse(f"a study cannot be called '{name}', which is the name of a rule. Rename it.")

    rule:
        """Run one study."""
        name:
            name
        input:
            lambda _, name=name: (
                refuse(wording(WAITING[name])) if name in WAITING else announce(STUDIES[name])
            ),
            layout.REPORT.format(study=name),


rule waiting_study:
    """Answer a request for a result of a study that lacks its gauges."""
    input:
        refuse_result,
    output:
        "results/{name}/{result}",
    wildcard_constraints:
        name=any_of(WAITING),


rule misspelt_study:
    """Answer an unknown target with the nearest study."""
    input:
        refuse_name,
    output:
        "{name}",
    wildcard_constraints:
        name="[^/.]+",
