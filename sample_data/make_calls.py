"""Write a synthetic call log, its interviews, its frame and its truth: python sample_data/make_calls.py [FOLDER]

Only `Random.random` is used, whose stream is the same in every release of Python.
"""

import csv
import math
import sys
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path
from random import Random
from statistics import NormalDist

WEIGHT_OF_REGION = {"east": 420, "north": 260, "south": 560, "west": 480}
PSUS_A_REGION, CASES_A_PSU = 15, 25
MAX_CALLS = 6
FIRST_EVENING = datetime(2025, 3, 3, 16)
EMPLOYMENT_BY_AGE = {
    "18-34": {"employed": 0.70, "unemployed": 0.12, "inactive": 0.18},
    "35-59": {"employed": 0.78, "unemployed": 0.07, "inactive": 0.15},
    "60+": {"employed": 0.22, "unemployed": 0.03, "inactive": 0.75},
}
# What each trait adds to the log-odds that a call is answered, and that an answered call gives an interview.
AT_HOME = {"employed": -0.7, "inactive": 0.5, "18-34": -0.4, "60+": 0.3, "urban": -0.3, "renter": -0.2}
WILLING = {"yes": 0.9, "male": -0.3, "renter": -0.3, "poor": -0.3}

# AAPOR's final disposition codes.
COMPLETE, PARTIAL, REFUSAL, LANGUAGE = "1.1", "1.2", "2.112", "2.33"
NOT_AVAILABLE, VOICEMAIL, NO_ANSWER, NOT_ELIGIBLE = "2.21", "2.22", "3.13", "4.7"


@dataclass(frozen=True)
class Case:
    frame: dict[str, object]
    answers: dict[str, object]
    eligible: bool


def pick(rng: Random, shares: Mapping[str, float]) -> str:
    return rng.choices(list(shares), list(shares.values()))[0]


def either(rng: Random, chance: float, first: str, second: str) -> str:
    return first if rng.random() < chance else second


def normal(rng: Random) -> float:
    return NormalDist().inv_cdf(rng.random())


def draw_case(rng: Random, region: str, psu: int, wealth: float) -> Case:
    area = "rural" if psu % 3 == 0 else "urban"
    sex = either(rng, 0.51, "female", "male")
    age_group = pick(rng, {"18-34": 0.28, "35-59": 0.42, "60+": 0.30})
    renting = {"18-34": 0.55, "35-59": 0.3, "60+": 0.18}[age_group] + 0.1 * (area == "urban") - 0.06 * wealth
    tenure = either(rng, renting, "renter", "owner")
    employment = pick(rng, EMPLOYMENT_BY_AGE[age_group])
    poor = 0.07 + 0.12 * (age_group == "60+") + 0.08 * (employment != "employed")
    health = pick(rng, {"good": 0.75 - 1.5 * poor, "fair": 0.25 + 0.5 * poor, "poor": poor})
    volunteers = either(rng, 0.2 + 0.1 * (tenure == "owner") + 0.08 * (area == "rural"), "yes", "no")
    log_income = 10 + 0.6 * (employment == "employed") + 0.25 * (tenure == "owner") + 0.12 * wealth
    income = 100 * round(math.exp(log_income + 0.45 * normal(rng)) / 100)
    frame = {"region": region, "psu": f"{region[0].upper()}{psu:02d}", "weight": WEIGHT_OF_REGION[region]}
    return Case(
        frame | {"area": area, "sex": sex, "age_group": age_group, "tenure": tenure},
        {"employment": employment, "health": health, "volunteers": volunteers, "income": income},
        eligible=rng.random() > 0.07,
    )


def chance(case: Case, start: float, effects: Mapping[str, float]) -> float:
    traits = [*case.frame.values(), *case.answers.values()]
    return 1 / (1 + math.exp(-start - sum(effects.get(str(trait), 0) for trait in traits)))


def outcomes(rng: Random, case: Case) -> Iterator[str]:
    """A first refusal is called again, and so is a partial interview."""
    at_home = chance(case, -0.2 + 0.6 * normal(rng), AT_HOME)
    willing = chance(case, 0.4 + 0.8 * normal(rng), WILLING)
    unanswered = VOICEMAIL if case.eligible and rng.random() < 0.5 else NO_ANSWER
    has_refused = False
    for _ in range(MAX_CALLS):
        if rng.random() > at_home:
            yield unanswered
        elif not case.eligible:
            yield NOT_ELIGIBLE
            return
        elif rng.random() < 0.12:
            yield NOT_AVAILABLE
        elif rng.random() < 0.02:
            yield LANGUAGE
            return
        elif rng.random() < willing / (3 if has_refused else 1):
            yield (outcome := either(rng, 0.95, COMPLETE, PARTIAL))
            if outcome == COMPLETE or rng.random() < 0.7:
                return
        else:
            yield REFUSAL
            if has_refused:
                return
            has_refused = True


def draw_cases(rng: Random) -> Iterator[Case]:
    for region in WEIGHT_OF_REGION:
        for psu in range(1, PSUS_A_REGION + 1):
            wealth = normal(rng)
            yield from (draw_case(rng, region, psu, wealth) for _ in range(CASES_A_PSU))


def truth(cases: list[Case]) -> list[dict[str, object]]:
    """What the weighted figures would be if every eligible case had answered."""
    totals: Counter[tuple[str, object]] = Counter()
    population = 0
    for case in (case for case in cases if case.eligible):
        weight = WEIGHT_OF_REGION[case.frame["region"]]
        population += weight
        for question, answer in case.answers.items():
            is_number = isinstance(answer, int)
            totals[question, "mean" if is_number else answer] += weight * (answer if is_number else 1)
    return [
        {"question": question, "answer": answer, "value": round(total / population, 0 if answer == "mean" else 4)}
        for (question, answer), total in sorted(totals.items())
    ]


def files() -> dict[str, list[dict[str, object]]]:
    rng = Random(2025)
    cases = list(draw_cases(rng))
    calls, interviews, frame = [], [], []
    for number, case in enumerate(cases, 1):
        name = {"id": f"{number:05d}"}
        frame.append(name | case.frame)
        day, history = int(5 * rng.random()), list(outcomes(rng, case))
        for outcome in history:
            time = FIRST_EVENING + timedelta(days=day, minutes=int(300 * rng.random()))
            calls.append(name | {"time": f"{time:%Y-%m-%d %H:%M}", "outcome": outcome})
            day += 1 + int(4 * rng.random())
        if COMPLETE in history:
            interviews.append(name | case.answers | ({"income": ""} if rng.random() < 0.06 else {}))
        elif PARTIAL in history:
            interviews.append(name | case.answers | {"volunteers": "", "income": ""})
    calls.sort(key=lambda call: call["time"])
    return {"calls.csv": calls, "interviews.csv": interviews, "frame.csv": frame, "calls_truth.csv": truth(cases)}


def write(tables: Mapping[str, list[dict[str, object]]]) -> None:
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent
    for file_name, rows in tables.items():
        with (folder / file_name).open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, list(rows[0]), lineterminator="\n")
            writer.writeheader()
            writer.writerows(rows)


if __name__ == "__main__":
    write(files())
