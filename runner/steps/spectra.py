"""The spectrum of an excitation: a formula, an inline table or a CSV file."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import numpy as np

from fem.analyses.spectrum import Spectrum
from fem.analyses.spectrum_table import SpectrumTable
from fem.arrays import Array
from runner.case.formulas import Formula
from runner.case.spec import Spec, key
from runner.case.values import NUMERIC, Name, NotNegative, Positive, Ratio, Several, choice, formula
from runner.csv_tables import Row, number_in, readings, require_one_decimal_mark
from runner.errors import quoted

if TYPE_CHECKING:
    from runner.building.scope import Scope

_ABSCISSA_WORDS = {"frequency": r"fr[eé]q|\bhz\b", "period": r"p[eé]riod|[(\[]s(ec)?[)\]]"}


class SpectrumSpec(Spec):
    """Pseudo-acceleration against frequency: one of acceleration, table or file."""

    acceleration: Annotated[Formula, formula("f", "damping"), NUMERIC] | None = key(
        "A formula of the frequency f, in Hz, and of the damping ratio, named damping.", None
    )
    table: Several[Several[NotNegative]] = key("Rows of an abscissa and one acceleration for each curve.", ())
    file: Name | None = key("A CSV file of such rows, relative to the case file.", None)
    abscissa: Annotated[str, choice("frequency", "period")] | None = key("What a table's first column is.", None)
    dampings: Several[Ratio] = key("The damping ratio of each curve, if a table has several.", ())
    interpolation: Annotated[str, choice("log", "linear")] = key("Between a table's points: log-log or linear.", "log")
    extend: Annotated[str, choice("error", "constant", "extrapolate")] = key("Outside a table's range.", "error")
    scale: Positive = key("A factor on the accelerations, such as 9.81 for a spectrum in g.", 1.0)

    def check(self) -> None:
        if self.one_of("acceleration", "table", "file") == "acceleration":
            self.refuse("for a formula", "abscissa", "dampings", "interpolation", "extend")
        elif self.abscissa is None:
            raise self.fault(None, "say what the first column is, with `abscissa: frequency` or `abscissa: period`")
        if len(set(map(len, self.table))) > 1 or any(len(row) < 2 for row in self.table):
            raise self.fault("table", "each row is a list of an abscissa and the same number of accelerations")

    def spectrum(self, scope: "Scope") -> Spectrum:
        law = self.acceleration
        if law is not None:
            return lambda frequencies, damping: self.scale * law(f=frequencies, damping=damping)
        assert self.abscissa is not None
        table = np.array(self.table)
        if self.file is not None:
            path = scope.case.source.locate(self.file)
            try:
                table = _read(path, self.abscissa)
            except ValueError as error:
                raise self.fault("file", f"cannot read the spectrum {path.name}: {error}") from None
        dampings = np.array(self.dampings) if self.dampings else None
        with scope.faults.located(self.place()):
            return SpectrumTable(
                table[:, 0], self.scale * table[:, 1:], self.abscissa, dampings, self.interpolation, self.extend
            )


def _is_data(row: Row) -> bool:
    return len(row[1]) > 1 and all(number_in(cell) is not None for cell in row[1])


def _read(path: Path, abscissa: str) -> Array:
    """The numbers under any title and header. Nothing that could be a data row is skipped."""
    rows = max(readings(path), key=lambda rows: sum(map(_is_data, rows)), default=[])
    rows = [row for row in rows if not row[1][0].startswith("#")]
    start = next((index for index, row in enumerate(rows) if _is_data(row)), None)
    if start is None:
        raise ValueError("it has no row of two numbers or more")
    width = len(rows[start][1])
    while start and len(rows[start - 1][1]) == width and re.match(r"[-+.,]?\d", rows[start - 1][1][0]):
        start -= 1
    for line, cells in rows[start:]:
        if not _is_data((line, cells)) or len(cells) != width:
            raise ValueError(f"line {line} should hold {width} numbers, but reads {quoted(' '.join(cells))}")
    require_one_decimal_mark((line, cell) for line, cells in rows[start:] for cell in cells)
    if start and len(rows[start - 1][1]) == width:
        _check_headings(rows[start - 1][1], abscissa)
    table = np.array([[number_in(cell) for cell in cells] for _, cells in rows[start:]], dtype=float)
    if not np.isfinite(table).all():
        raise ValueError("a number overflows")
    return table


def _check_headings(headings: list[str], abscissa: str) -> None:
    """The first heading that names an abscissa must be the first column's, and agree with the case."""
    for column, heading in enumerate(headings, 1):
        named = [name for name, words in _ABSCISSA_WORDS.items() if re.search(words, heading, re.I)]
        if named and (column > 1 or abscissa not in named):
            raise ValueError(f"column {column} is headed {quoted(heading)}, but the first must hold the {abscissa}")
        if named:
            return
