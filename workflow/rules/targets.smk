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


for name in EVERY_WHOLE:
    if name == "all":
        refuse("a study cannot be called 'all', which is the target of all studies. Rename it.")
    if workflow.is_rule(name):  # the rule gives way, so that no new rule takes a study's name
        namesake = workflow._rules.pop(name)
        namesake.name = f"_{name}"
        workflow.add_rule(namesake)
        orders = workflow._ruleorder.order
        orders[:] = [[f"_{name}" if each == name else each for each in pair] for pair in orders]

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
        refuse_result,
    output:
        "results/{name}/{result}",
    wildcard_constraints:
        name=any_of(set(EVERY_WHOLE) - set(WHOLES)),


rule misspelt_study:
    """Answer an unknown target with the nearest study."""
    input:
        refuse_name,
    output:
        "{name}",
    wildcard_constraints:
        name="[^/.]+",
