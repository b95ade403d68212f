import inspect
from textwrap import dedent

import numpy as np
import pytest
from running import values

from mrsdsl.engine.ground import field
from mrsdsl.engine.methods import berrah, combination, directions, total, transfer, wang, yang
from mrsdsl.engine.structures import modal_form
from mrsdsl.symbolic.limits import correlation_limits
from mrsdsl.symbolic.proofs import CLAIMS

BY_TITLE = {claim.title: claim for claim in CLAIMS}


@pytest.mark.parametrize("title", BY_TITLE)
def test_the_special_case_holds(title):
    proof = BY_TITLE[title].prove()
    assert proof.holds, proof.derived


MISTAKES = [
    (berrah, "correction_factor", lambda a, gamma: a / gamma, "Any structure, full correlation"),
    (berrah, "uniform_participation", lambda g: np.sum(np.abs(g), axis=-1), "Any structure, zero correlation"),
    (berrah, "effective_participation", lambda g, rho: combination.srss(g), "One bay, equal columns"),
    (combination, "quadratic", lambda x, m, y: 2 * np.vecdot(x, y), "n equal columns"),
    (berrah, "modified_correlation", lambda c, a: np.abs(c) / (a[:, None] * a), "Modal correlation, full correlation"),
    (berrah, "duration_ratio", lambda rates, a: a / rates, "Equivalent duration"),
    (combination, "cqc_coefficient", lambda r, a, b: 1 / (1 + ((1 - r) / (a + r * b)) ** 2), "CQC coefficient"),
    (total, "cross_term", combination.quadratic, "Total response, full correlation"),
    (total, "total", lambda static, dynamic, cross: static + dynamic, "Total response, zero correlation"),
    (directions, "cqc3_square", lambda x, y, xy, r: x + r * y + xy, "CQC3"),
    (
        directions,
        "percent",
        lambda peaks, x: np.max(peaks, axis=-1) + x * np.sum(peaks, axis=-1),
        "Bernal's percentage",
    ),
    (yang, "divisor", lambda c, i, j: (c**2 + (i - j) ** 2) * (i + j) ** 2, "Complex modes, sine with sine"),
    (yang, "sine_with_sine", lambda a, c, d, i, j: 8 * a * c * i**2 / d, "Complex modes, classical damping"),
    (yang, "cosine_with_cosine", lambda a, b, c, d, i, j: 4 * a * b * c / d, "Complex modes, cosine with cosine"),
    (  # as the paper's scan has it
        yang,
        "sine_with_cosine",
        lambda a, b, d, w, damped, x: 4 * a * w * (b + 2 * damped**2) / (d * np.sqrt(1 + x**2)),
        "Complex modes, sine with cosine",
    ),
    (transfer, "ground", lambda omega: 1 / omega**2, "H1 and H2 are never negative"),
    (modal_form, "participation", lambda r, omega, mass: r / (omega**2 * mass), "Simple span, participation"),
    (field, "cross_density", lambda a, b, rho, w, s, t: np.sqrt(a * b) * rho, "Simple span, modal load density"),
]


@pytest.mark.parametrize(("module", "name", "mistake", "title"), MISTAKES, ids=[each[1] for each in MISTAKES])
def test_a_broken_formula_breaks_its_proof(monkeypatch, module, name, mistake, title):
    monkeypatch.setattr(module, name, mistake)
    assert not BY_TITLE[title].prove().holds


def test_a_models_own_limits(monkeypatch):
    gamma = np.array([[3.0, 4.0, 12.0]])
    assert [(limit.effective[0], limit.proved) for limit in correlation_limits(gamma)] == [
        (n, True) for n in (19, 13, 11)
    ]
    monkeypatch.setattr(berrah, "effective_participation", lambda g, rho: combination.srss(g))
    assert [limit.proved for limit in correlation_limits(gamma)] == [False, True, False]


BRIDGE = """
support A at 0 m
support B at 90 m
links =
  | name | from | to | stiffness [kN/m] | dashpot [kN*s/m] |
  | a    | A    | p  | 900              | 25               |
  | b    | p    | q  | 300              | 0                |
  | c    | q    | B  | 500              | 1                |
s = lumped(masses = {p: 4 t, q: 2 t}, links = links)
site = clough_penzien(omega = 15 rad/s, damping = 0.6, filter_omega = 1.5 rad/s, intensity = 0.01 m^2/s^3)
quake = motion(spectrum = ec8(ag = 0.25 g, ground = "B", type = 1), psd = site, coherency = luco_wong(0.2, 400 m/s),
               velocity = 400 m/s)
U = displacement(s, "p")
"""
TOTALS = ("msrs(s, quake)[U].peak", "random(s, quake)[U].rms")
RATES = "Total response, with dashpots and a missing mass"
FULL, ANY = "Total response, full correlation", "Total response, any correlation"
# The function, a piece of its source, what replaces that, the proof that must fail, and the figures that must move.
MUTATIONS = {
    "no cross term": (total, "assemble", "dynamic, cross)))", "dynamic, 0)))", FULL, TOTALS),
    "sign of the cross term": (total, "assemble", "cross_term(moved", "-cross_term(moved", FULL, TOTALS),
    "no pseudo-static part": (total, "assemble", "total(pseudo_static,", "total(0,", FULL, TOTALS),
    "supports without their signs": (
        total,
        "assemble",
        "supports.coefficients",
        "-abs(supports.coefficients)",
        FULL,
        TOTALS,
    ),
    "SRSS of the modes": (total, "assemble", "modes.correlation", "np.eye(len(modes.sizes))", ANY, TOTALS),
    "cross correlation not normalised": (total, "cross_correlation", " / sizes", "", FULL, TOTALS),
    "sign of a rate's cross term": (total, "assemble", "cross + cross_term(", "cross - cross_term(", RATES, TOTALS),
    "no term between the rates and the modes": (
        total,
        "assemble",
        "rate.with_modes",
        "0 * rate.with_modes",
        RATES,
        TOTALS,
    ),
    "factor upside down": (
        berrah,
        "correction",
        "(effective, uniform)",
        "(uniform, effective)",
        "One bay, equal columns",
        ["mrs(s, quake).factors[1]"],
    ),
    "the other mode's frequency": (
        yang,
        "correlations",
        "i.omega, j.damped",
        "i.omega, i.damped",
        "Complex modes, sine with cosine",
        ["complex_modes(s, quake)[U].peak"],
    ),
    "load from the wrong supports": (
        wang,
        "load_density",
        ") @ participation",
        ") @ abs(participation[::-1])",
        "Simple span, modal load density",
        ["random(s, quake)[U].quick"],
    ),
    "sign of the ground's part": (
        transfer.ModalTransfer,
        "parts",
        "* self.static",
        "* -self.static",
        "H1 and H2 are never negative",
        ["bounds(s, quake)[U].critical"],
    ),
}


@pytest.mark.parametrize("mutation", MUTATIONS)
def test_a_mistake_in_the_assembly_that_runs_breaks_a_proof(monkeypatch, mutation):
    """One edit both moves the figures of the analyses and fails the proof, so the two share that code."""
    owner, name, right, wrong, title, figures = MUTATIONS[mutation]
    text = BRIDGE + "".join(f"z{at} = {figure}\n" for at, figure in enumerate(figures))
    sound = values(text)

    function = getattr(owner, name)
    source, defined = dedent(inspect.getsource(function)), {}
    assert source.count(right) == 1
    exec(source.replace(right, wrong), function.__globals__, defined)
    monkeypatch.setattr(owner, name, defined[name])

    proof = BY_TITLE[title].prove()
    assert not proof.holds
    assert not proof.derived.startswith("no result"), "the mutation must give a wrong formula, not a crash"
    broken = values(text)
    assert len(broken) == len(figures)
    for cell, value in sound.items():
        assert broken[cell] != pytest.approx(value, rel=1e-9, abs=0), cell
