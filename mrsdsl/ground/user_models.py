"""A user's function as a spectrum, a density or a coherency. Its parameters' names say what each is given."""

from __future__ import annotations

import copy
from collections.abc import Callable, Collection, Mapping

import numpy as np

from mrsdsl.engine.arrays import Floats
from mrsdsl.errors import InputError
from mrsdsl.formula.substitution import depends_on, spread, substituted
from mrsdsl.formula.terms import Solved, Term, as_term, stack
from mrsdsl.signatures.parameters import convert_rate
from mrsdsl.state import journal
from mrsdsl.units import PLAIN, Unit, unit
from mrsdsl.values.kinds import Function, Quantity, Value, describe
from mrsdsl.values.si import ACCELERATION, HERTZ, METRE, PERCENT, RAD_PER_SECOND, SECOND

_ROLES = {
    "period": ("T", "period"),
    "frequency": ("f", "frequency"),
    "omega": ("omega", "ω", "w"),
    "damping": ("damping", "zeta", "xi", "ζ", "ξ"),
    "distance": ("d", "distance"),
}
_UNITS = {"period": SECOND, "frequency": HERTZ, "omega": RAD_PER_SECOND, "damping": PERCENT, "distance": METRE}
_RATES = ("period", "frequency", "omega")
_RESULTS = {"spectrum": ACCELERATION, "psd": unit("m^2/s^3"), "coherency": PLAIN}
_EXAMPLES = {"spectrum": "(T) or (T, damping)", "psd": "(omega) or (f)", "coherency": "(d, f) or (d, omega)"}
_MOST_CALLS = 1000
_WORTH_TRACING = 8  # calls


class Model:
    """The function is traced once on single values, and its formula then serves whole lists of them."""

    def __init__(self, function: Function, kind: str, others: Collection[str] = ()) -> None:
        self.function, self.kind = function, kind
        known = {name: role for role in (*_RATES, *others) for name in _ROLES[role]}
        self.roles = {name: known[name] for name in function.parameters if name in known}
        rates = [role for role in self.roles.values() if role in _RATES]
        if not self.roles.keys() >= set(function.required) or len(rates) > 1 or not self.roles:
            cure = f"Their names say what they are given: write {function.name}{_EXAMPLES[kind]}."
            raise InputError(f"the parameters of '{function.name}' do not suit a {kind}", cure)
        self._probes = {role: Solved("", 0.05 if role == "damping" else 1.0) for role in self.roles.values()}
        self._given: dict[str, Term] = {}  # the arguments that have no probe
        self._rewrite: Callable[[Term], Term] = lambda formula: formula
        self.trace: Term | None = None  # its formula on made-up values, even where that holds for no others
        self.formula = self._traced()

    def rewritten(self, rewrite: Callable[[Term], Term]) -> Model:
        """Returns the same model, with this change made to its formula."""
        model = copy.copy(self)
        model._rewrite, model.formula = rewrite, None if self.formula is None else rewrite(self.formula)
        return model

    def _call(self, values: Mapping[str, Term]) -> Term:
        values = {**self._given, **values}
        result: Value = self.function.call({n: Quantity(values[role], _UNITS[role]) for n, role in self.roles.items()})
        wanted, name = _RESULTS[self.kind], self.function.name
        if not isinstance(result, Quantity) or result.term.ndim or result.unit.dimension != wanted.dimension:
            cause = f"a {self.kind} must be {wanted.noun}, but '{name}' gives {describe(result)}"
            raise InputError(cause, "Check the units in its formula.")
        self.unit: Unit = result.unit
        return self._rewrite(result.term)

    def _traced(self) -> Term | None:
        """Returns the function's formula, or None if that holds only for the values that it was traced on."""
        book = journal.current()
        aside = book.aside()
        try:
            with journal.writing_to(aside):
                formula = self.trace = self._call(self._probes)
        except journal.Recursion:
            return None
        probes, known = set[Term](self._probes.values()), dict[Term, bool]()
        if any(depends_on(term, probes, known) for term in aside.fixed):
            return None
        book.absorb(aside)
        return formula

    def at(self, form: str, rate: Term, **others: Term) -> Term:
        """Returns the function's values. `rate` is a period or an omega, as `form` says.

        The other arguments are single values, or have the shape of `rate`.
        """
        given = {r: spread(convert_rate(rate, form, r) if r in _RATES else others[r], rate.shape) for r in self._probes}
        if self.formula is not None:
            return substituted(self.formula, {self._probes[role]: term for role, term in given.items()})
        if not rate.ndim:
            return self._call(given)
        if len(rate) > _MOST_CALLS:
            raise InputError(f"'{self.function.name}' would be called {len(rate):,} times", "Use fewer periods.")
        return stack(self._call({role: term[at] for role, term in given.items()}) for at in range(len(rate)))

    def peek(self, periods: Floats, damping: Floats) -> Floats:
        """Returns a spectrum's values for a check, which needs no formula for each.

        A function that reads a table of several dampings cannot be traced for all of them, but can for each in turn.
        """
        if self.formula is not None:
            return self.at("period", as_term(periods), damping=as_term(damping)).peek
        found = np.empty(len(periods))
        for ratio in np.unique(damping):
            model, at = self, damping == ratio
            if "damping" in self._probes and len(self._probes) > 1 and at.sum() > _WORTH_TRACING:
                model = copy.copy(self)
                model._given = {"damping": as_term(ratio)}
                model._probes = {role: probe for role, probe in self._probes.items() if role != "damping"}
                model.formula = model._traced()
            found[at] = model.at("period", as_term(periods[at]), damping=as_term(ratio)).peek
        return found

    def fix(self) -> None:
        """Fixes the inputs behind the formula, for a model that is integrated over frequency. Call it first."""
        if self.formula is None:
            cause = f"'{self.function.name}' recurses, or picks an entry or solves something by its parameters"
            raise InputError(cause, f"A {self.kind} must be a plain formula: use arithmetic, if() and interpolate().")
        self.formula.fix()

    def values(self, omega: Floats, **others: Floats) -> Floats:
        """Evaluates a model after `fix`. It peeks, or the journal would keep the arrays of every call alive."""
        shaped = np.broadcast_arrays(np.maximum(omega, 1e-12), *others.values())
        rate, *rest = (as_term(each.ravel()) for each in shaped)
        return self.at("omega", rate, **dict(zip(others, rest, strict=True))).peek.reshape(shaped[0].shape)
