"""Loading a method file, and checking the options given to it."""

import importlib.util
import inspect
import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache
from numbers import Integral, Real
from pathlib import Path
from types import ModuleType, UnionType
from typing import Any, Literal, Union, get_args, get_origin

from biasflow.contract import Limit, at_least, within
from biasflow.errors import InputError, listed, unknown
from biasflow.runtime import plugins
from biasflow.runtime.layout import PACKAGE
from biasflow.series.kinds import KINDS
from biasflow.series.variables import VARIABLES

# Arguments of `correct` that the engine fills in when a method asks for them.
SUPPLIED = (
    "simulated",
    "observed",
    "historical",
    "rain",
    "rng",
    "context",
    "short_run",
    "by_group",
)


@dataclass(frozen=True)
class Option:
    default: Any
    annotation: Any


ENGINE_OPTIONS = {
    "group": Option("month", Literal["month", "none"] | int),
    "group_step": Option(1, int),
    "members": Option("separate", Literal["separate", "pooled"]),
}
# Of a method that takes statistics of the run, which it shows by asking for `short_run`.
RUNNING_OPTIONS = {"running_years": Option(30, Literal["all"] | int)}
ENGINE_LIMITS = {
    "group": within(1, 366),
    "group_step": within(1, 366),
    "running_years": at_least(1),
    "wet_threshold": at_least(0),
}


@dataclass(frozen=True)
class Method:
    """A method file. It may set any field from `takes` on, by its name in upper case."""

    name: str
    file: Path
    correct: Callable[..., Any]
    parameters: Mapping[str, inspect.Parameter]
    # "series": 1-D arrays of one station, member and group, without gaps.
    # "batch": such series as rows, with NaN for gaps; `rng` then maps a row to its generator.
    # "record": whole `Record`s, with no grouping; the method returns a `Record`.
    # "variables": a mapping from each variable to such a series, on the days that all have.
    takes: str = "series"
    variables: tuple[str, ...] = tuple(VARIABLES)
    kinds: tuple[str, ...] = tuple(KINDS)
    # Whether it suits monthly series too.
    monthly: bool = False
    # It returns the observed series, altered, and not the simulated one.
    replays_observed: bool = False
    # It trains on the dates before each forecast, and so is held out by construction.
    sliding: bool = False
    # Its members are equally likely quantiles, not random draws.
    gives_quantiles: bool = False
    needs_predictors: bool = False
    # With a window of days, `simulated` is the whole window and not only the days to correct.
    whole_window: bool = False
    # False if it learns nothing from the gauges.
    fitted: bool = True
    # It takes whole records, and statistics of the run: it is never handed one fold's years alone.
    whole_run: bool = False
    # For tasmin it finds the study's tasmax in `context.others`, and corrects the daily range.
    keeps_range: bool = False
    # How many threads it can keep busy.
    threads: int = 1
    # By option, so that a wrong value is refused before any job starts.
    limits: Mapping[str, Limit] = field(default_factory=dict)

    @property
    def options(self) -> dict[str, Option]:
        own = {
            name: Option(parameter.default, parameter.annotation)
            for name, parameter in self.parameters.items()
            if name not in SUPPLIED and parameter.kind != parameter.VAR_KEYWORD
        }
        if self.takes == "record":
            return own
        return ENGINE_OPTIONS | (RUNNING_OPTIONS if self.running else {}) | own

    @property
    def running(self) -> bool:
        return self.whole_run or "short_run" in self.parameters

    @property
    def joint(self) -> bool:
        return self.takes == "variables"

    @property
    def shipped(self) -> bool:
        return self.file.parent == PACKAGE / "methods"

    def check(self, variable: str, options: Mapping[str, Any]) -> None:
        """Refuse a variable or options that do not suit this method."""
        if variable not in self.variables:
            raise InputError(
                f"{self.name} corrects {listed(self.variables)}, not {variable}. "
                "`biasflow methods` lists what suits each variable."
            )
        for name, option in self.options.items():
            if option.default is inspect.Parameter.empty and name not in options:
                raise InputError(f"{self.name} needs the option '{name}'.")
        rain = VARIABLES[variable].dry_days
        for name, value in options.items():
            if name not in self.options:
                raise InputError(unknown(f"{self.name} option", name, self.options))
            check_value(name, value, self.options[name])
            limit = self.limits.get(name, ENGINE_LIMITS.get(name))
            applies = limit and value is not None and (limit.for_rain_too or not rain)
            if limit and applies and not limit.allows(value):
                raise InputError(f"{name} is {value}; it must be {limit.words}.")


def check_value(name: str, value: Any, option: Option) -> None:
    union = get_origin(option.annotation) in (Union, UnionType)
    kinds = get_args(option.annotation) if union else (option.annotation,)
    words = [word for kind in kinds if get_origin(kind) is Literal for word in get_args(kind)]
    others = [get_origin(kind) or kind for kind in kinds if get_origin(kind) is not Literal]
    number = isinstance(value, Real) and not isinstance(value, bool)
    tests = {
        int: (
            number and isinstance(value, Integral) and int(value) >= 0,
            "a whole number, 0 or more",
        ),
        float: (number and value == value, "a number"),
        bool: (isinstance(value, bool), "true or false"),
        str: (isinstance(value, str), "text"),
        list: (isinstance(value, list | tuple), "a list"),
        dict: (isinstance(value, dict), "a mapping"),
        type(None): (value is None, "null"),
    }
    if value in words or any(tests.get(kind, (True,))[0] for kind in others):
        return
    wanted = [tests[kind][1] for kind in others]
    if words and isinstance(value, str):
        raise InputError(unknown(name, value, words + wanted))
    raise InputError(f"{name} is {value!r}; it must be {' or '.join(map(str, words + wanted))}.")


@cache
def load_method(name: str, file: str | None = None) -> Method:
    """A shipped method by its name, or the user's own from `file`."""
    if file is None and name not in plugins.names_in("methods"):
        raise InputError(unknown("method", name, plugins.names_in("methods")))
    module = module_at(Path(file)) if file else plugins.module("methods", name)
    function = getattr(module, "correct", None)
    parameters = inspect.signature(function, eval_str=True).parameters if function else {}
    if function is None or not {"observed", "historical"} <= set(parameters):
        raise InputError(
            f"{module.__file__} must define `correct(simulated, *, observed, historical)`."
        )
    declared = {
        trait: getattr(module, trait.upper())
        for trait in list(Method.__dataclass_fields__)[4:]
        if hasattr(module, trait.upper())
    }
    forms = ("series", "batch", "record", "variables")
    if declared.get("takes", "series") not in forms:
        raise InputError(f"{module.__file__}: {unknown('TAKES', declared['takes'], forms)}")
    if file:  # a user's method is trusted with whatever series its user gives it
        declared.setdefault("monthly", True)
    own = dict(list(parameters.items())[1:])
    if declared.get("takes") == "variables" and "rain" in own:
        raise InputError(f"{module.__file__}: remove `rain`; each series comes under its name.")
    return Method(name, Path(str(module.__file__)), function, own, **declared)


def module_at(file: Path) -> ModuleType:
    spec = importlib.util.spec_from_file_location(f"biasflow_user_{file.stem}", file.resolve())
    if not file.is_file() or spec is None or spec.loader is None:
        raise InputError(f"there is no Python file {file}. Paths start from the working directory.")
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    if (folder := str(file.resolve().parent)) not in sys.path:
        sys.path.append(folder)  # for the modules beside it
    # Compiled afresh: cached bytecode misses an edit made within a second of the last run.
    usual, sys.dont_write_bytecode = sys.dont_write_bytecode, True
    try:
        exec(compile(file.read_bytes(), file, "exec"), module.__dict__)
    except Exception as error:
        hint = ". Save the file in UTF-8." * ("utf-8" in str(error).lower())
        reason = f"{type(error).__name__}: {error}{hint}"
        raise InputError(f"{file} cannot be loaded: {reason}") from error
    finally:
        sys.dont_write_bytecode = usual
    return module
