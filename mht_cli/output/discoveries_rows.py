"""Discoveries as one row, for CSV and data frames."""

from mht_cli.output.json_text import plain
from mht_cli.z_scores.results import Discoveries

_PLAIN = ("tail", "threshold", "target_fdr", "effect", "holds", "scores", "selected", "sum_of_scores")
_ESTIMATED = ("total_signal", "true_discoveries", "false_discovery_rate")


def discoveries_rows(found: Discoveries) -> list[dict[str, object]]:
    fields = plain(found)
    row = {name: fields[name] for name in _PLAIN}
    for name in _ESTIMATED:
        row[name] = fields[name]
        if found.level is not None:
            row[f"{name}_low"], row[f"{name}_high"] = fields[f"{name}_interval"] or (None, None)
    row |= {f"bh_{name}": value for name, value in (fields["benjamini_hochberg"] or {}).items()}
    return [row | {"warnings": " ".join(dict.fromkeys(each.code for each in found.warnings))}]
