"""A warning that travels with a result."""

from collections.abc import Iterable
from dataclasses import dataclass

CODES = frozenset(
    """
    blank_column eased_replicates extreme_weights few_respondents response_rate_outside_range
    cap_moves_shares encoding_guessed failed_replicates few_selected huge_scores label_looks_missing label_looks_total
    labels_alike labels_merged list_mismatch list_weights_assumed low_floor many_dropped mass_at_floor model_misfit
    respondents_without_answers
    looks_like_call_log na_column_absent number_is_coded number_looks_missing number_top_coded
    na_value_may_be_real no_information nothing_selected
    quote_joins_rows repeated_option small_class steep_trend
    unexplained_nonresponse unknown_warning_code unseen_cell unsigned_scores waves_not_exchangeable weak_effects
    weak_evidence wide_null
    calls_out_of_order case_not_joined completed_after_contacts completed_before_contact dates_half_converted
    decimal_mark_unclear interview_not_in_log interviewed_but_ineligible no_call outcome_not_named repeated_interview
    wave_order_guessed
    covariate_mismatch effort_may_be_top_code exceeds_list list_misses_margins
    """.split()  # noqa: SIM905
)
"""Every code that a warning has, or had in a release, for --allow."""


@dataclass(frozen=True)
class Notice:
    """`code` is stable, for scripts; `message` says what it means for the estimate and what to do."""

    code: str
    message: str


def unknown_codes(allowed: Iterable[str], raised: Iterable[Notice]) -> list[Notice]:
    """A warning for each allowed code that no warning has."""
    known = CODES | {each.code for each in raised}
    return [_unknown(code, known) for code in dict.fromkeys(allowed) if code not in known]


def _unknown(code: str, known: Iterable[str]) -> Notice:
    from difflib import get_close_matches

    near = get_close_matches(code.lower(), known, 1)
    remedy = f"Did you mean {near[0]}?" if near else "A warning's code stands in brackets after it."
    return Notice("unknown_warning_code", f"--allow names {code!r}, which is no warning's code. {remedy}")
