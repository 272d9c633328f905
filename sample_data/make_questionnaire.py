"""Write a synthetic questionnaire and its truth: python sample_data/make_questionnaire.py [FOLDER]"""

import math
from collections import Counter
from collections.abc import Iterator
from random import Random

from make_calls import EMPLOYMENT_BY_AGE, either, normal, pick, write

WEIGHT_OF_REGION = {"east": 300, "north": 180, "south": 420, "west": 350}
PSUS_A_REGION, CASES_A_PSU = 20, 30
MAX_ATTEMPTS = 6
EMPLOYMENT_OF_AGE = dict(zip(("15-29", "30-54", "55+"), EMPLOYMENT_BY_AGE.values(), strict=True))
SCALE = ("1 low", "2 middle", "3 high")
# How far each answer follows being at home, being willing, and age.
LOADINGS = {
    "q1_trust": (0, 0.4, 0.2),
    "q2_travel": (-0.35, 0, -0.3),
    "q3_health": (-0.1, 0.1, -0.5),
    "q4_taste": (0, 0, 0),
}
FIRST_ATTEMPT = -0.9
"""On the log-odds. The first visit often only makes an appointment."""


def draw_case(rng: Random, region: str, psu: int, wealth: float) -> tuple[dict, dict, int | None]:
    """What the frame knows, the answers, and the attempts until the interview."""
    sex = either(rng, 0.51, "female", "male")
    age_group = pick(rng, {"15-29": 0.25, "30-54": 0.43, "55+": 0.32})
    age = list(EMPLOYMENT_OF_AGE).index(age_group) - 1
    employment = pick(rng, EMPLOYMENT_OF_AGE[age_group])
    rooms = max(1, round(3.5 + 0.5 * age + 0.4 * wealth + normal(rng)))
    at_home, willing = normal(rng), normal(rng)
    answers: dict[str, object] = {"employment": employment}
    for name, (home, will, older) in LOADINGS.items():
        score = home * at_home + will * willing + older * age + 0.15 * wealth + normal(rng)
        answers[name] = SCALE[(score > -0.5) + (score > 0.6)]
    log_income = 9.6 + 0.6 * (employment == "employed") + 0.1 * rooms + 0.1 * wealth + 0.45 * normal(rng)
    answers["income"] = 100 * round(math.exp(log_income) / 100)
    answers["hours"] = max(4, round(37 - 2 * at_home + 8 * normal(rng))) if employment == "employed" else 0
    frame = {"region": region, "psu": f"{region[0].upper()}{psu:02d}", "weight": WEIGHT_OF_REGION[region]}
    frame |= {"sex": sex, "age_group": age_group, "rooms": rooms}
    if willing + 0.25 * age + 0.3 * (sex == "female") + 0.3 * at_home + 1.5 * normal(rng) < -1.3:
        return frame, answers, None
    odds = -0.5 + 0.6 * at_home + 0.3 * willing + 0.35 * age - 0.4 * (employment == "employed")
    for attempt in range(1, MAX_ATTEMPTS + 1):
        if rng.random() < 1 / (1 + math.exp(-odds - FIRST_ATTEMPT * (attempt == 1))):
            return frame, answers, attempt
    return frame, answers, None


def truth(cases: list[tuple[dict, dict, int | None]]) -> Iterator[dict[str, object]]:
    """What the weighted figures would be if everybody on the list had answered."""
    totals: Counter[tuple[str, str]] = Counter()
    for frame, answers, _ in cases:
        for question, answer in answers.items():
            is_number = isinstance(answer, int)
            totals[question, "mean" if is_number else answer] += frame["weight"] * (answer if is_number else 1)
    population = sum(frame["weight"] for frame, _, _ in cases)
    for (question, answer), total in sorted(totals.items()):
        yield {"question": question, "answer": answer, "value": round(total / population, 2 if answer == "mean" else 4)}


def files() -> dict[str, list[dict[str, object]]]:
    rng, cases, rows = Random(2026), [], []
    for region in WEIGHT_OF_REGION:
        for psu in range(1, PSUS_A_REGION + 1):
            wealth = normal(rng)
            cases += [draw_case(rng, region, psu, wealth) for _ in range(CASES_A_PSU)]
    for frame, answers, attempts in cases:
        seen = answers | ({"income": ""} if rng.random() < 0.05 else {}) if attempts else dict.fromkeys(answers, "")
        rows.append(frame | {"responded": int(bool(attempts)), "attempts": attempts or ""} | seen)
    return {"questionnaire.csv": rows, "questionnaire_truth.csv": list(truth(cases))}


if __name__ == "__main__":
    write(files())
