# What a target stands for, and the answer to one that cannot be made.


def all_reports():
    """A dry run lists the jobs that an account would allow, too."""
    names = [name for name in WHOLES if workflow.dryrun or name not in NO_ACCOUNT]
    return expand(layout.REPORT, study=names)


def announce_or_refuse(name):
    parts = EVERY_WHOLE[name]
    return announce(*parts) if name in WHOLES else refuse("\n\n".join(map(wording, parts)))


def refuse_result(wildcards):
    if "downloads" in wildcards.result.split("/")[:2]:
        return NOT_THIS_RULE
    announce_or_refuse(wildcards.name)


def refuse_name(wildcards):
    if Path(wildcards.name).exists():
        return NOT_THIS_RULE
    refuse(unknown("study", wildcards.name, EVERY_WHOLE))
