"""Equations as MathML, in which each symbol links to its definition."""

import re
from collections.abc import Callable, Sequence
from html import escape

from mrsdsl.formula import printing
from mrsdsl.formula.printing import ATOM, COMPARISON, INFIX, LOGIC, POWER, PRODUCT, SUM, Notation, Printed
from mrsdsl.formula.terms import Input, Slot, Step


def _row(*parts: str) -> str:
    return f"<mrow>{''.join(parts)}</mrow>"


def _sign(text: str) -> str:
    return f"<mo>{escape(text)}</mo>" if not text.isalpha() else f"<mtext>&nbsp;{text}&nbsp;</mtext>"


def _fenced(text: str, marks: str = "()") -> str:
    opening, closing = (f'<mo stretchy="{str("<mfrac>" in text).lower()}">{mark}</mo>' for mark in marks)
    return _row(opening, text, closing)


def _within(part: Printed, binding: int) -> str:
    return part.text if part.binding >= binding else _fenced(part.text)


def _indexed(base: str, index: str) -> str:
    return f'<msub>{base}<mtext class="v">{escape(index)}</mtext></msub>' if index else base


class MathMl(Notation):
    def __init__(self, link: Callable[[Slot, str], str]) -> None:
        self._link = link

    def typeset(self, step: Step) -> str:
        return f'<math displaystyle="true"><mo>=</mo>{printing.equation(step, self)}</math>'

    def slot(self, slot: Slot, index: str) -> Printed:
        # A number typed inside a formula has no name of its own, so it stands as itself.
        if isinstance(slot, Input) and slot.symbol.endswith(")") and not (slot.ndim or slot.is_text or slot.is_truth):
            text = printing.quantity(float(slot.value), slot.unit)
            return Printed(f"<mtext>{self._link(slot, escape(text))}</mtext>", PRODUCT if " " in text else ATOM)
        subscripted = re.fullmatch(r"(\w{1,3}?)_(\w+)", slot.symbol)
        name, own = subscripted.groups() if subscripted else (slot.symbol or "(…)", "")
        base = f'<mtext class="v">{self._link(slot, escape(name))}</mtext>'
        return Printed(_indexed(base, ",".join(filter(None, (own, index)))))

    def word(self, printed: Printed) -> Printed:
        return Printed(f"<mn>{escape(printed.text)}</mn>", printed.binding)

    def operation(self, op: str, parts: Sequence[Printed]) -> Printed:
        first = parts[0]
        if op == "/":
            return Printed(f"<mfrac>{first.text}{parts[1].text}</mfrac>", POWER)
        if op in INFIX:
            sign, binding = INFIX[op]
            left, right = _within(first, binding + (binding <= COMPARISON)), _within(parts[1], binding + (op != "*"))
            return Printed(_row(left, _sign(sign.strip()), right), binding)
        if op == "^":
            return Printed(f"<msup>{_within(first, ATOM)}{parts[1].text}</msup>", POWER)
        if op == "sqrt":
            return Printed(f"<msqrt>{first.text}</msqrt>", POWER)
        if op == "abs":
            return Printed(_fenced(first.text, "||"))
        if op in ("negate", "not"):
            sign, binding = ("−", SUM) if op == "negate" else ("not", LOGIC)
            return Printed(_row(_sign(sign), _within(first, binding + 1)), binding)
        if op == "if":
            cases = ((parts[1].text, _row(_sign("if"), first.text)), (parts[2].text, _sign("otherwise")))
            rows = "".join(f"<mtr><mtd>{value}</mtd><mtd>{when}</mtd></mtr>" for value, when in cases)
            return Printed(f'<mtable class="cases" displaystyle="true">{rows}</mtable>', PRODUCT)
        name, _, index = op.partition("_")
        return Printed(_row(_indexed(f"<mi>{name}</mi>", index), _fenced(_sign(",").join(part.text for part in parts))))

    def listed(self, parts: Sequence[Printed], count: int) -> Printed:
        return Printed(
            _fenced(_sign(",").join([part.text for part in parts] + ([_sign("…")] if count > len(parts) else [])), "[]")
        )

    def summed(self, letters: str, factors: Sequence[Printed]) -> Printed:
        product = _sign("·").join(_within(part, PRODUCT) for part in factors)
        return Printed(_row(_indexed('<mo largeop="false">∑</mo>', letters), product), SUM)

    def picked(self, entries: Printed, position: Printed) -> Printed:
        return Printed(_row(_within(entries, ATOM), _fenced(position.text, "[]")))
