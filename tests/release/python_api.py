"""The shape of the public Python API: how each function is called, and what can be reached from what it returns.

`python -m tests.release.python_api` prints the record. Run it only on a release.
"""

import inspect
import json
import sys
from collections.abc import Mapping

import mht_cli
from tests.release.answers import SAMPLES

_CALLBACKS = {"class_column": "status", "max_attempts": 6, "responded": "responded", "population_size": 2e6}


def calling():
    """Each parameter with its position or kind, and its default; each error with its bases and exit code."""
    for name in mht_cli.__all__:
        public = getattr(mht_cli, name)
        if inspect.isclass(public) and issubclass(public, Exception):
            yield f"{name} exits with {public.exit_code}"
            yield from (f"{name} is a {base.__name__}" for base in public.__mro__[1:])
            yield from _attributes(public("message", "hint"), name)
        elif callable(public) and name != "Result":
            yield from _parameters(public, name)


def _parameters(function, name):
    for position, each in enumerate(inspect.signature(function).parameters.values()):
        if each.kind is not each.VAR_KEYWORD:
            place = "" if each.kind is each.KEYWORD_ONLY else f" at {position}"
            yield f"{name}({each.name}{'' if each.default is each.empty else f'={each.default!r}'}{place})"


def results():
    callbacks, respondents = SAMPLES / "callbacks.csv", SAMPLES / "respondents.csv"
    fitted = mht_cli.deconvolve([50, 20, 5], mht_cli.normal_kernel([0, 1, 2], [1, 2, 3, 9]))
    return {
        "estimate": mht_cli.estimate(callbacks, domains="sex", method="pooled", list_constraint="off", **_CALLBACKS),
        "fit": mht_cli.fit(callbacks, calibrate="sex=female:0.51", **_CALLBACKS),
        "bootstrap_mse": mht_cli.bootstrap_mse(callbacks, replicates=5, seed=1, **_CALLBACKS),
        "sensitivity": mht_cli.sensitivity(respondents, max_attempts=4, floors=[0.2], cuts=[3]),
        "report": mht_cli.report(respondents, max_attempts=4),
        "simulate": mht_cli.simulate(scenario_file=SAMPLES / "scenario.toml", replicates=2, seed=1, coverage=True),
        "discoveries": mht_cli.discoveries(SAMPLES / "scores.csv", threshold=2),
        "deconvolve": fitted,
        "deconvolve.total()": fitted.total(1, over="observed"),
    }


def _attributes(value, path):
    if isinstance(value, list | tuple):
        yield from (found for each in value[:1] for found in _attributes(each, f"{path}[]"))
    elif isinstance(value, Mapping):
        yield from (f"{path}[{key!r}]" for key in value)
    elif type(value).__module__.startswith("mht_cli"):
        for name in dir(value):
            if not (name.startswith("_") or hasattr(Exception, name)):
                member = getattr(value, name)
                yield f"{path}.{name}"
                yield from (_parameters if inspect.ismethod(member) else _attributes)(member, f"{path}.{name}")


def surface():
    return {*calling(), *(found for name, result in results().items() for found in _attributes(result, name))}


if __name__ == "__main__":
    sys.stdout.write(json.dumps(sorted(surface()), indent=0) + "\n")
