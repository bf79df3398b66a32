"""A model with a list of `lead_days` is one ordinary model for each, named `<model>_day<lead>`."""

from copy import deepcopy
from typing import Any

from biasflow.errors import InputError
from biasflow.study import Model, Study, kind_of


def split_leads(study: Study) -> None:
    models: dict[str, Model] = {}
    for name, model in study["models"].items():
        leads: Any = model.setdefault("lead_days", 1)
        if isinstance(leads, int):
            models[name] = model
            continue
        if not kind_of(study).daily_forecast:
            raise InputError(f"models.{name}: a list of `lead_days` needs `kind: ensemble`.")
        for run, spec in model["runs"].items():
            if "lead_days" in spec:
                raise InputError(
                    f"models.{name}.runs.{run}: its own `lead_days` would read one day for every "
                    "lead. Remove it."
                )
        study.pop("paper", None)  # its tables name the paper's models
        for lead in sorted(leads):
            if (own := lead_name(name, lead)) in study["models"]:
                raise InputError(f"models.{own}: lead {lead} of {name} has that name. Rename it.")
            models[own] = {**deepcopy(model), "lead_days": lead, "lead_of": name}
            for spec in models[own]["runs"].values():
                if "path" in spec:
                    if len(leads) > 1 and "{lead}" not in str(spec["path"]):
                        spec["lead_days"] = lead  # so that a file without leads is refused
                    spec["path"] = with_lead(spec["path"], lead)
    study["models"] = models


def lead_name(model: str, lead: int) -> str:
    return f"{model}_day{lead}"


def with_lead(path: Any, lead: int) -> Any:
    """A path, or a list of them, with `{lead}` filled in."""
    if isinstance(path, str):
        return path.replace("{lead}", str(lead))
    return [with_lead(each, lead) for each in path]


def leads_of(study: Study) -> dict[str, dict[int, str]]:
    """Each model of the study file, with the name that it has at each of its leads."""
    found: dict[str, dict[int, str]] = {}
    for name, model in study["models"].items():
        found.setdefault(model.get("lead_of", name), {})[model["lead_days"]] = name
    return found


def leads_with(study: Study, model: str, run: str) -> list[str]:
    """The names of a model's leads, if this study has that model and run."""
    names = leads_of(study).get(model, {}).values()
    return [name for name in names if run in study["models"][name]["runs"]]


def has_leads(study: Study) -> bool:
    return any(len(leads) > 1 for leads in leads_of(study).values())


def rivals(study: Study) -> list[str]:
    """The forecasts among which a user can choose. A lead is no choice, so these are the models
    at the shortest lead that the most of them share."""
    by_lead: dict[tuple[int, int], list[str]] = {}
    for name, model in study["models"].items():
        spec = study["models"][model.get("components", [name])[0]]["runs"]["historical"]
        months = spec.get("lead_months", spec.get("sample", {}).get("lead_months", 1))
        by_lead.setdefault((months, model["lead_days"]), []).append(name)
    return max((by_lead[lead] for lead in sorted(by_lead)), key=len)
