"""SPSS and Stata files, written by pyreadstat."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyreadstat

from mht_cli.errors import OutputError
from mht_cli.output.datasets.names import cut_to, legal_names
from mht_cli.output.datasets.plain import are_whole
from mht_cli.output.datasets.recoding import recoded
from mht_cli.variables.clocks import System
from mht_cli.variables.codes import tags_of
from mht_cli.variables.column import Column, Storage
from mht_cli.wording import listed, quoted

_LARGEST_STATA_LONG = 2_147_483_620
_LARGEST_STATA_DOUBLE = 8.988e307
_TITLES = {"spss": "SPSS", "stata": "Stata"}


class _Dictionary:
    """pyreadstat's arguments, each by the variable's name, and what the format could not keep."""

    def __init__(self, system: System) -> None:
        self.system = system
        self.settings: defaultdict[str, dict[str, Any]] = defaultdict(dict)
        self.losses: defaultdict[str, dict[str, None]] = defaultdict(dict)

    def add(self, name: str, column: Column) -> Any:
        """The variable's values, as pandas takes them."""
        storage = column.storage
        assert storage
        if label := column.codebook.label or (column.name if name != column.name else ""):
            self.settings["column_labels"][name] = self._fitted(name, label, 255 if self.system == "spss" else 80)
        if self.system == "spss" and storage.measure in ("nominal", "ordinal", "scale"):
            self.settings["variable_measure"][name] = storage.measure
        if storage.kind == "string":
            return self._texts(name, column, storage)
        return (self._spss_numbers if self.system == "spss" else self._stata_numbers)(name, column, storage)

    def notes(self) -> Iterator[str]:
        for loss, names in self.losses.items():
            yield f"{_TITLES[self.system]} {loss}: {listed(list(names), 5)}."

    def _texts(self, name: str, column: Column, storage: Storage) -> Any:
        labels = column.codebook.value_labels
        if self.system == "spss":
            self._label(name, dict(labels))
            self.settings["missing_ranges"][name] = list(storage.missing_texts)
        elif labels or storage.missing_texts:
            self.losses["has no value labels or missing codes for text, so these have their codes alone"][name] = None
        return pd.Series(column.values.to_pylist(), dtype=object)

    def _spss_numbers(self, name: str, column: Column, storage: Storage) -> Any:
        values = column.values.to_numpy()
        self._label(name, {float(code): label for code, label in column.codebook.value_labels.items()})
        self.settings["missing_ranges"][name] = [{"lo": low, "hi": high} for low, high in storage.missing_numbers]
        digits = len(f"{np.abs(values[np.isfinite(values)]).max(initial=0):.0f}")
        own_format = f"F{min(max(digits + 1, 8), 40)}.0" if are_whole(values) else f"F{min(digits + 7, 40)}.4"
        self.settings["variable_format"][name] = storage.display_format or own_format
        return values

    def _stata_numbers(self, name: str, column: Column, storage: Storage) -> Any:
        values = column.values.to_numpy()
        if (is_too_large := np.abs(values) > _LARGEST_STATA_DOUBLE).any():
            values = np.where(is_too_large, np.nan, values)
            self.losses["has no infinite numbers, so those are missing"][name] = None
        labels: dict[Any, str] = {}
        for code, label in column.codebook.value_labels.items():
            if code[0] == "." or are_whole(np.array([float(code)]), _LARGEST_STATA_LONG):
                labels[code[1] if code[0] == "." else int(code)] = label
            else:
                self.losses["labels only whole numbers, so some value labels are left out"][name] = None
        self._label(name, labels)
        if storage.display_format:
            self.settings["variable_format"][name] = storage.display_format
        tags = tags_of(values)
        letters = {*map(chr, np.unique(tags[tags > 0]).tolist()), *(code for code in labels if isinstance(code, str))}
        if letters:
            self.settings["missing_user_values"][name] = sorted(letters)
            return pd.Series(
                [chr(tag) if tag else value for tag, value in zip(tags.tolist(), values.tolist(), strict=True)],
                dtype=object,
            )
        is_long = storage.kind.startswith("int") and are_whole(values, _LARGEST_STATA_LONG)
        return pd.array(values, dtype="Int32") if is_long else values

    def _label(self, name: str, labels: dict[Any, str]) -> None:
        most = 120 if self.system == "spss" else 32_000
        self.settings["variable_value_labels"][name] = {code: self._fitted(name, labels[code], most) for code in labels}

    def _fitted(self, name: str, label: str, most: int) -> str:
        """SPSS counts bytes, and Stata characters."""
        fitted = cut_to(label, most) if self.system == "spss" else label[:most]
        if fitted != label:
            self.losses["limits the length of a label, so some are cut short"][name] = None
        return fitted


def write_statistical(columns: Sequence[Column], path: Path, system: System) -> list[str]:
    """The notes on what had to change."""
    dictionary, values, changes = _Dictionary(system), {}, []
    names = legal_names([column.name for column in columns], system)
    for name, column in zip(names, columns, strict=True):
        held, new_codes = recoded(column, system)
        values[name] = dictionary.add(name, held)
        changes += [f"{name}'s {old} is {new}" for old, new in new_codes.items()]
    frame = pd.DataFrame(values, copy=False)
    try:
        if system == "spss":
            pyreadstat.write_sav(frame, str(path), row_compress=True, **dictionary.settings)
        else:
            pyreadstat.write_dta(frame, str(path), version=14, **dictionary.settings)
    except (pyreadstat.ReadstatError, pyreadstat.PyreadstatError) as error:
        raise OutputError(f"cannot write a file for {_TITLES[system]}: {error}.", "write Parquet or CSV.") from error
    notes = list(dictionary.notes())
    renamed = [f"{quoted(each.name)} is {name}" for name, each in zip(names, columns, strict=True) if name != each.name]
    for what, items in (("names", renamed), ("missing codes", changes)):
        if items:
            more = f", and {len(items) - 5:,} more" if len(items) > 5 else ""
            notes.append(f"{_TITLES[system]} has other rules for {what}, so {', '.join(items[:5])}{more}.")
    return notes
