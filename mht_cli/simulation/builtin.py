"""The built-in scenarios: the paper's three, and others that break its model. Class 1 is the harder to reach."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from mht_cli.deconvolution.counts import Cells
from mht_cli.deconvolution.kernels import Fieldwork, Grid
from mht_cli.errors import UsageError
from mht_cli.simulation.chances import Chances, censored_normal, mixture, points, uniform
from mht_cli.simulation.scenario import Scenario, Subpopulation, Trial

DEFAULT_SHARE = 0.5
_FLOOR = 0.1


def _two_points(alpha: float) -> tuple[Chances, ...]:
    return points([0.5, 0.9]), points([0.5 - alpha, 0.9 - alpha])


def _uniform(alpha: float, hard_chance: float = _FLOOR) -> tuple[Chances, ...]:
    spread = uniform(_FLOOR, 1)
    return spread, mixture([spread, points([hard_chance])], [1 - alpha, alpha])


def _normal(alpha: float) -> tuple[Chances, ...]:
    return tuple(censored_normal(mean, 0.1, _FLOOR, 1) for mean in (0.5, 0.5 - alpha))


def _three_normals(alpha: float) -> tuple[Chances, ...]:
    return tuple(censored_normal(mean, 0.1, _FLOOR, 1) for mean in (0.6, 0.6 - alpha, 0.6 - alpha / 2))


@dataclass(frozen=True)
class Family:
    chances: Callable[[float], tuple[Chances, ...]]
    """Each class's chances, for an alpha."""
    max_alpha: float | None = 0.49
    """None where alpha does not apply."""
    never_respond: tuple[float, ...] = ()
    dropout: float = 0.0
    attempt_effects: tuple[float, ...] = ()
    only_kind: str | None = None


FAMILIES = {
    "two-points": Family(_two_points),
    "uniform": Family(_uniform, max_alpha=1),
    "normal": Family(_normal),
    "three-class": Family(_three_normals),
    "no-difference": Family(_uniform, max_alpha=None),
    "slow-first-attempt": Family(_normal, attempt_effects=(-1.5,), only_kind="attempts"),
    "never-responders": Family(_normal, never_respond=(0.15, 0.15)),
    "never-responders-nonignorable": Family(_normal, never_respond=(0.05, 0.25)),
    "below-floor": Family(lambda alpha: _uniform(alpha, hard_chance=0.03), max_alpha=1),
    "panel-dropout": Family(_normal, dropout=0.3, only_kind="panel"),
}


def family(name: str) -> Family:
    if name not in FAMILIES:
        raise UsageError(f"there is no scenario {name!r}.", f"choose from {', '.join(FAMILIES)}.")
    return FAMILIES[name]


def builtin_scenario(name: str, alpha: float = 0.0, share: float = DEFAULT_SHARE) -> Scenario:
    """Class 1 holds `share` of the population, and the other classes divide the rest equally."""
    chosen = family(name)
    if chosen.max_alpha is not None and not 0 <= alpha <= chosen.max_alpha:
        raise UsageError(
            f"--alpha {alpha:g} is out of range for the scenario {name}.", f"give 0 to {chosen.max_alpha:g}."
        )
    if not 0 < share < 1:
        raise UsageError(f"--share {share:g} is not a share.", "give a number between 0 and 1, such as 0.3.")
    applied = None if chosen.max_alpha is None else float(alpha)
    chances = chosen.chances(applied or 0.0)
    other_share = (1 - share) / (len(chances) - 1)
    members = [
        Subpopulation(share if i == 1 else other_share, c, dropout=chosen.dropout) for i, c in enumerate(chances)
    ]
    for position, never in enumerate(chosen.never_respond):
        members[position] = replace(members[position], never_respond=never)
    return Scenario(
        name,
        Cells.of_classes(tuple(str(position) for position in range(len(members)))),
        tuple(members),
        focus=1,
        alpha=applied,
        attempt_effects=chosen.attempt_effects,
        only_kind=chosen.only_kind,
    )


def paper_trials(grid: Grid | None = None) -> tuple[Trial, ...]:
    """The 96 trials of the paper's Tables 1 and 2, in their order."""
    alphas = (0.1, 0.2, 0.3, 0.4)
    families = [[builtin_scenario(name, alpha) for alpha in alphas] for name in ("two-points", "uniform", "normal")]
    return tuple(
        Trial(scenario, Fieldwork.of("attempts", max_attempts, grid), list_size)
        for list_size in (1_000, 10_000)
        for scenarios in families
        for max_attempts in (4, 5, 6, 7)
        for scenario in scenarios
    )
