"""Evaluates a table typed in the calculation file. Each entry gets a slot of its own, in its column's unit."""

from collections.abc import Callable

from mrsdsl.errors import InputError
from mrsdsl.formula.terms import Slot, Step
from mrsdsl.graph.literals import is_literal, typed
from mrsdsl.language import syntax
from mrsdsl.language.source import Diagnostic, Refusal
from mrsdsl.state import journal
from mrsdsl.values import arithmetic
from mrsdsl.values.kinds import DataTable, Quantity, Text, Thing, Truth, Value, describe

Evaluate = Callable[[syntax.Node], Value]


def typed_table(node: syntax.Table, evaluate: Evaluate) -> DataTable:
    name = journal.current().label
    columns: dict[str, Quantity | tuple[Value | None, ...]] = {}
    errors: list[Diagnostic] = []
    for header, column in zip(node.headers, zip(*node.rows, strict=True), strict=True):
        values: list[Value | None] = []
        for number, entry in enumerate(column, 1):
            try:
                with journal.focus(label=f"{name}.{header.name}[{number}]"):
                    values.append(entry and _entry(entry, header, evaluate))
                _require_one_kind(values)
            except Refusal as refused:
                errors.extend(refused.diagnostics)
            except InputError as error:
                errors.append(Diagnostic(entry.span, error.cause, error.cure))
        if not errors:
            whole = arithmetic.gathered(tuple(values))
            columns[header.name] = whole if isinstance(whole, Quantity) else tuple(values)
    if errors:
        raise Refusal(errors)
    table = DataTable(columns, tuple(f"line {line}" for line in node.lines))
    table.name = name
    journal.current().tables.append(table)
    return table


def _require_one_kind(values: list[Value | None]) -> None:
    first = next((value for value in values if isinstance(value, Quantity) and not value.is_bare_zero), None)
    if first and isinstance(values[-1], Quantity):
        arithmetic.common_unit([first, values[-1]], "mix")


def _entry(node: syntax.Node, header: syntax.Header, evaluate: Evaluate) -> Value:
    symbol = journal.current().label
    value = typed(node, symbol, plain_unit=header.unit) if is_literal(node) else evaluate(node)
    if isinstance(value, Quantity | Text | Truth) and value.term.ndim:
        raise InputError("an entry of a table cannot be a list", "Give each value a row or a column of its own.")
    if isinstance(value, Text | Truth) and not (header.unit and header.unit.label):
        return value if is_literal(node) else type(value)(Step(symbol, value.term))
    if isinstance(value, Thing) and not header.unit:
        return value
    if not isinstance(value, Quantity):
        raise InputError(f"this entry is {describe(value)}", f"The column '{header.name}' needs a number here.")
    if header.unit and header.unit.label:
        if not value.unit.label:
            value = arithmetic.in_unit(value, header.unit)
            if header.unit.is_plain:
                shown = f"{value.term.peek / header.unit.factor:g} {header.unit.label}"
                journal.warn(
                    "column-unit",
                    f"{symbol} is a formula with no unit, so it takes its column's and is read as {shown}",
                )
        wanted = Quantity(value.term, header.unit)
        arithmetic.common_unit([wanted, value], "mix")
        value = wanted
    if is_literal(node):
        assert isinstance(value.term, Slot)
        value.term.unit = value.unit
        return value
    return Quantity.of(Step(symbol, value.term, value.unit))
