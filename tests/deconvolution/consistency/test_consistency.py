from collections import Counter

from tests.deconvolution.consistency.cases import Case
from tests.deconvolution.consistency.sweep import faults_of


def test_no_result_contradicts_its_bounds_its_list_or_its_warnings():
    seen = Counter()
    faults = {seed: list(faults_of(Case.drawn(seed, sizes=(120, 1000)), seen)) for seed in range(30)}
    assert {seed: found for seed, found in faults.items() if found} == {}
    assert {"no warning", "exceeds_list", "no_information", "unexplained_nonresponse", "weak_evidence"} <= set(seen)
