"""Write the synthetic sample files: python sample_data/make.py [FOLDER]

People are drawn one by one, apart from `mht simulate`, and from `random`, whose stream is the same in every release.
"""

import csv
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from random import Random
from statistics import NormalDist

Row = Sequence[object]
Ranges = Mapping[str, tuple[float, float]]

SEXES = {"female": 0.51, "male": 0.49}
AGE_GROUPS = {"15-29": 0.25, "30-54": 0.43, "55+": 0.32}
EMPLOYED_AND_UNEMPLOYED = {"15-29": (0.56, 0.14), "30-54": (0.78, 0.08), "55+": (0.36, 0.05)}
EXTRA_EMPLOYED = {"female": -0.04, "male": 0.04}
EXTRA_CHANCE = {"female": 0.01, "male": -0.01, "15-29": -0.04, "30-54": 0.0, "55+": 0.02}

# Each status's chance of answering one attempt or one wave is uniform on its range.
CALLBACK_CHANCES = {"employed": (0.22, 0.5), "unemployed": (0.35, 0.75), "inactive": (0.5, 0.9)}
QUICK_START_CHANCES = {"employed": (0.2, 0.4), "unemployed": (0.4, 0.7), "inactive": (0.6, 0.9)}
PANEL_CHANCES = {"employed": (0.65, 0.95), "unemployed": (0.45, 0.8), "inactive": (0.8, 0.96)}

QUICK_START_SHARES = {"employed": 0.6, "unemployed": 0.1, "inactive": 0.3}
STRATUM_POPULATIONS = {
    ("east", "rural"): 150_000,
    ("east", "urban"): 300_000,
    ("north", "rural"): 120_000,
    ("north", "urban"): 230_000,
    ("south", "rural"): 200_000,
    ("south", "urban"): 400_000,
    ("west", "rural"): 250_000,
    ("west", "urban"): 350_000,
}
PSUS_A_STRATUM = 10
LISTED_A_PSU = 50
# The part of the population that is unemployed where it would otherwise be employed.
SLACK_BY_REGION = {"east": 0.0, "north": 0.03, "south": -0.01, "west": 0.0}
SLACK_BY_MONTH = {"2025-01": 0.0, "2025-02": 0.003, "2025-03": 0.006, "2025-04": 0.009}
CURRENT_MONTH, CURRENT_SLACK = "2025-05", 0.012
WAVES = 4


@dataclass(frozen=True)
class Person:
    status: str
    sex: str
    age_group: str
    chance: float


def status_shares(sex: str, age_group: str, slack: float) -> dict[str, float]:
    employed, unemployed = EMPLOYED_AND_UNEMPLOYED[age_group]
    employed += EXTRA_EMPLOYED[sex]
    return {"employed": employed - slack, "unemployed": unemployed + slack, "inactive": 1 - employed - unemployed}


def population_shares(slack: float) -> dict[str, float]:
    shares = dict.fromkeys(QUICK_START_SHARES, 0.0)
    for sex, age_group in product(SEXES, AGE_GROUPS):
        for status, share in status_shares(sex, age_group, slack).items():
            shares[status] += SEXES[sex] * AGE_GROUPS[age_group] * share
    return shares


def pick(rng: Random, shares: Mapping[str, float]) -> str:
    return rng.choices(list(shares), list(shares.values()))[0]


def draw_person(rng: Random, chances: Ranges, slack: float) -> Person:
    sex, age_group = pick(rng, SEXES), pick(rng, AGE_GROUPS)
    status = pick(rng, status_shares(sex, age_group, slack))
    return Person(status, sex, age_group, rng.uniform(*chances[status]) + EXTRA_CHANCE[sex] + EXTRA_CHANCE[age_group])


def successful_attempt(rng: Random, chance: float, max_attempts: int) -> int | None:
    return next((attempt for attempt in range(1, max_attempts + 1) if rng.random() < chance), None)


def waves_answered(rng: Random, chance: float) -> list[int]:
    return [int(rng.random() < chance) for _ in range(WAVES)]


def respondents(rng: Random) -> Iterator[Row]:
    yield "class", "attempts"
    for _ in range(12_000):
        status = pick(rng, QUICK_START_SHARES)
        if attempt := successful_attempt(rng, rng.uniform(*QUICK_START_CHANCES[status]), 4):
            yield status, attempt


def callbacks(rng: Random) -> Iterator[Row]:
    yield "id", "status", "attempts", "responded", "sex", "age_group", "region", "weight", "stratum", "psu"
    for number, ((region, area), psu) in enumerate(product(STRATUM_POPULATIONS, range(PSUS_A_STRATUM))):
        weight = STRATUM_POPULATIONS[region, area] // (PSUS_A_STRATUM * LISTED_A_PSU)
        slack = SLACK_BY_REGION[region] + rng.uniform(-0.03, 0.03)
        for member in range(1, LISTED_A_PSU + 1):
            person = draw_person(rng, CALLBACK_CHANCES, slack)
            attempt = successful_attempt(rng, person.chance, 6)
            outcome = (person.status, attempt, 1) if attempt else ("", 6, 0)
            frame = person.sex, person.age_group, region, weight, f"{region}-{area}", psu + 1
            yield number * LISTED_A_PSU + member, *outcome, *frame


def labour_panel(rng: Random) -> Iterator[Row]:
    yield "month", "status", "responses", "sex", "age_group"
    for (month, slack), _ in product(SLACK_BY_MONTH.items(), range(1_500)):
        person = draw_person(rng, PANEL_CHANCES, slack)
        answered = waves_answered(rng, person.chance)
        if answered[-1]:
            yield month, person.status, sum(answered), person.sex, person.age_group


def labour_current(rng: Random) -> Iterator[Row]:
    yield "status", "sex", "age_group"
    for _ in range(WAVES * 1_500):
        person = draw_person(rng, PANEL_CHANCES, CURRENT_SLACK)
        if rng.random() < person.chance:
            yield person.status, person.sex, person.age_group


def panel_waves(rng: Random) -> Iterator[Row]:
    yield "id", "status", *(f"wave{wave}" for wave in range(1, WAVES + 1))
    for number in range(1, 3_001):
        person = draw_person(rng, PANEL_CHANCES, 0)
        answered = waves_answered(rng, person.chance)
        yield number, person.status if answered[-1] else "", *answered


def scores(rng: Random) -> Iterator[Row]:
    yield "z", "true_effect"
    for _ in range(5_000):
        effect = NormalDist(3.5, 0.5).inv_cdf(rng.random()) if rng.random() < 0.1 else 0
        yield f"{NormalDist(effect).inv_cdf(rng.random()):.4f}", f"{effect:.3g}"


def margins() -> Iterator[Row]:
    yield "variable", "level", "share"
    for variable, shares in (("sex", SEXES), ("age_group", AGE_GROUPS)):
        yield from ((variable, level, share) for level, share in shares.items())


def truth() -> Iterator[Row]:
    yield "file", "month", "class", "share"
    slack = sum(size * SLACK_BY_REGION[region] for (region, _), size in STRATUM_POPULATIONS.items())
    populations = [
        ("respondents.csv", "", QUICK_START_SHARES),
        ("callbacks.csv", "", population_shares(slack / sum(STRATUM_POPULATIONS.values()))),
        *(("labour_panel.csv", month, population_shares(slack)) for month, slack in SLACK_BY_MONTH.items()),
        ("labour_current.csv", CURRENT_MONTH, population_shares(CURRENT_SLACK)),
        ("panel_waves.csv", "", population_shares(0)),
    ]
    for file, month, shares in populations:
        yield from ((file, month, status, f"{shares[status]:.5f}") for status in sorted(shares))


def write(path: Path, rows: Iterable[Row]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows(rows)


def main(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for seed, survey in enumerate((respondents, callbacks, labour_panel, labour_current, panel_waves), start=1):
        write(folder / f"{survey.__name__}.csv", survey(Random(seed)))
    write(folder / "scores.csv", scores(Random(6)))
    write(folder / "margins.csv", margins())
    write(folder / "truth.csv", truth())


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent)
