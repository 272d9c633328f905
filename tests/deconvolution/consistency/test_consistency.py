from collections import Counter

from tests.deconvolution.consistency.cases import Case
from tests.deconvolution.consistency.sweep import faults_of

# Between them, these meet every method, kind of fieldwork and analysis. sweep.py runs any number.
SEEDS = (4, 5, 8, 9, 11, 12, 14, 20, 24, 28, 45, 46, 47, 56, 58, 59, 84)


def test_no_result_contradicts_its_bounds_its_list_or_its_warnings():
    seen = Counter()
    faults = {seed: list(faults_of(Case.drawn(seed, sizes=(120, 1000)), seen)) for seed in SEEDS}
    assert {seed: found for seed, found in faults.items() if found} == {}
    assert {
        *("no warning", "exceeds_list", "list_misses_margins", "model_misfit", "no_information"),
        *("unexplained_nonresponse", "weak_evidence"),
    } <= set(seen)
