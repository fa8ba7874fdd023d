"""`vcase validate`."""

from collections.abc import Sequence

from runner.batch.discovery import Found
from runner.case.source import Source
from runner.commands.shared import each_case, report_warnings
from runner.escaping import printable
from runner.execution import Options, prepare
from runner.terminal import output


def validate(cases: Sequence[Found], options: Options) -> int:
    def check(source: Source, own: Options) -> bool:
        scope, rows = prepare(source, own)
        report_warnings(source, scope.faults.warnings)
        count = sum(len(row.reading.labels) for row in rows)
        output(f"{printable(source.path)}: valid, {count} check{'s' * (count > 1)}\n")
        return True

    return 2 if None in list(each_case(cases, options, check)) else 0
