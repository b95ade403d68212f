"""The operators of the language, and picking an entry with square brackets."""

import numpy as np

from mrsdsl.errors import InputError
from mrsdsl.formula.operations import COMPARISONS
from mrsdsl.formula.terms import Term, apply, as_term
from mrsdsl.state import journal
from mrsdsl.values.arithmetic import common_unit, gathered, product_unit, truth_at
from mrsdsl.values.kinds import Comparison, Map, Quantity, Text, Thing, Truth, Value, describe

_VERBS = {"+": "add", "-": "subtract", **dict.fromkeys(COMPARISONS, "compare")}


class NoValue(InputError):
    """An operation has no result for these numbers, as in a division by zero."""


def computed(op: str, *operands: Term) -> Term:
    """Applies an operation, and refuses a result that is undefined where the operands are not."""
    lengths = {len(operand) for operand in operands if operand.ndim}
    if len(lengths) > 1:
        cause = f"the lists differ in length: {' and '.join(str(len(o)) for o in operands if o.ndim)} entries"
        raise InputError(cause, "Arithmetic on lists goes entry by entry, so give them the same length.")
    result = apply(op, *operands)
    if result.is_text or op == "if" or not (fresh := np.isnan(result.peek)).any():
        return result
    for operand in operands:
        fresh = fresh & ~np.isnan(operand.peek)
    if fresh.any() and not journal.current().in_untaken_branch:
        at = int(np.argmax(fresh))
        raise _no_value(op, [float(o.peek.flat[at if o.ndim else 0]) for o in operands], at + 1 if result.ndim else 0)
    return result


def _no_value(op: str, numbers: list[float], entry: int) -> NoValue:
    where = f" in entry {entry}" if entry else ""
    if (op == "/" and numbers[1] == 0) or (op == "^" and numbers[0] == 0):
        return NoValue(f"division by zero{where}", "Check the divisor, or guard it: if(x != 0, a / x, 0).")
    if op in ("sqrt", "ln", "log10", "asin", "acos", "atan2"):
        return NoValue(f"{op} has no value at {numbers[0]:g}{where}", "Check the sign and size of its argument.")
    if op == "^" and numbers[0] < 0 and numbers[1] % 1:
        return NoValue(f"a negative number has no fractional power{where}", "Check its sign, or take abs() first.")
    return NoValue(f"the result is too large to hold{where}", "Check the exponents.")


def binary(operator: str, left: Value, right: Value) -> Value:
    left, right = gathered(left), gathered(right)
    if operator in ("and", "or"):
        first, second = _truth(left, operator), _truth(right, operator)
        joined = computed(operator, first.term, second.term)
        if operator == "or" or first.applies is None or second.applies is None:
            return Truth(joined)
        return Truth(joined, applies=computed("or", first.applies, second.applies))
    for operand in (left, right):
        if isinstance(operand, Thing):
            return operand.operate(operator, left, right)
    if operator in ("==", "!=") and isinstance(left, Text | Truth) and isinstance(right, type(left)):
        return Truth(computed(operator, left.term, right.term))
    if not (isinstance(left, Quantity) and isinstance(right, Quantity)):
        cause = f"'{operator}' cannot be applied to {describe(left)} and {describe(right)}"
        raise InputError(cause, "It needs a number, or a list of numbers, on each side.")
    if operator == "^":
        return power(left, right)
    if operator in ("*", "/"):
        return Quantity(computed(operator, left.term, right.term), product_unit(operator, left.unit, right.unit))
    unit = common_unit([left, right], _VERBS[operator])
    result = computed(operator, left.term, right.term)
    if operator in ("+", "-"):
        return Quantity(result, unit)
    if operator in ("==", "!="):
        return Truth(result)
    demand, capacity = (left, right) if "<" in operator else (right, left)
    shown = unit if unit.is_plain else common_unit([capacity, demand], "compare")  # as the limit was typed
    return Truth(result, Comparison(demand.term, capacity.term, shown, "=" not in operator))


def power(base: Quantity, exponent: Quantity) -> Quantity:
    if not exponent.unit.is_plain:
        raise InputError(f"an exponent cannot be {exponent.unit.noun}", "Use a plain number.")
    if base.unit.is_plain:
        return Quantity(computed("^", base.term, exponent.term))
    times = exponent.term.value  # the unit depends on it
    if times.ndim or not abs(times) <= 12:
        raise InputError(f"{base.unit.noun} cannot be raised to this power", "Use one exponent, between -12 and 12.")
    return Quantity(computed("^", base.term, exponent.term), (base.unit ** float(times)).customary)


def unary(operator: str, operand: Value) -> Value:
    operand = gathered(operand)
    if operator == "not":
        return Truth(~_truth(operand, operator).term)
    if isinstance(operand, Quantity):
        return operand if operator == "+" else Quantity(-operand.term, operand.unit)
    if isinstance(operand, Thing):
        return operand.operate("*", Quantity(as_term(-1 if operator == "-" else 1)), operand)
    raise InputError(f"{describe(operand)} cannot have a sign", f"Remove the '{operator}'.")


def _truth(value: Value, operator: str) -> Truth:
    if not isinstance(value, Truth):
        raise InputError(f"'{operator}' cannot be applied to {describe(value)}", "Compare it with something first.")
    return value


def index(owner: Value, key: Value) -> Value:
    if isinstance(owner, Thing):
        return owner.item(key)
    if isinstance(owner, Map):
        return owner.entry(label_of(key))
    if not isinstance(owner, tuple) and not (isinstance(owner, Quantity | Truth) and owner.term.ndim):
        raise InputError(f"{describe(owner)} has no entries to pick from", "Leave out the square brackets.")
    if not (isinstance(key, Quantity) and key.unit.is_plain):
        raise InputError(f"an entry is picked by its number, not by {describe(key)}", "Write list[1] for the first.")
    count = len(owner) if isinstance(owner, tuple) else len(owner.term)
    numbers = key.term.value
    for number in numbers.flat:
        if not 1 <= number <= count or number % 1:
            raise NoValue(f"the list has no entry {number:g}", f"Its entries count from 1 to {count}.")
    at = numbers.astype(int) - 1 if numbers.ndim else int(numbers) - 1
    if isinstance(owner, tuple):
        return owner[at] if isinstance(at, int) else tuple(owner[i] for i in at)
    return Quantity(owner.term[at], owner.unit) if isinstance(owner, Quantity) else truth_at(owner, at)


def label_of(value: Value) -> str:
    """Reads a text, a support or a whole number as a key of a map, or as the name of a part of a structure."""
    if isinstance(value, Text):
        return str(value.term.value.item())
    if isinstance(value, Thing) and value.kind == "support":
        return value.name
    if isinstance(value, Quantity) and value.unit.is_plain and not value.term.ndim:
        return f"{float(value.term.value):.15g}"
    raise InputError(f"{describe(value)} is not a label", 'Give a name in quotes, like "left", or a support.')
