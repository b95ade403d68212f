"""A density that is derived from a spectrum must give that spectrum back, at the modes that make up a figure."""

from collections.abc import Iterator

import numpy as np

from mrsdsl.analyses.excitation import Excitation
from mrsdsl.analyses.fitness.check import FitnessCheck, Subject, aside
from mrsdsl.analyses.fitness.finding import Finding, percent
from mrsdsl.analyses.fitness.weighing import Driven, once_for_each, thinned, values_of, worst_place
from mrsdsl.analyses.result import Result
from mrsdsl.engine.arrays import Floats
from mrsdsl.engine.ground.psd import WhiteNoise
from mrsdsl.engine.methods.covariance import integrate
from mrsdsl.ground.compatible import AIM, USUAL_PERIODS, DerivedDensity
from mrsdsl.structures.response import Response
from mrsdsl.structures.transfer import TabulatedResponse

_NOT_DYNAMIC = ("pseudo_static", "cross", "uniform", "parts")


class _Misfit:
    """The misfit of one component's derived densities: at each mode, and last at the shortest period that they hold.

    A response with no modes is weighed at a range of usual periods instead.
    """

    def __init__(self, excitation: Excitation) -> None:
        self.excitation, structure = excitation, excitation.structure
        self.periods = np.append(structure.period.peek if len(structure.omega) else USUAL_PERIODS, 0.0)
        self.targets, self.misses = np.zeros((2, len(self.periods), len(excitation.names)))
        for density in dict.fromkeys(excitation.densities):
            if isinstance(density, DerivedDensity):
                own = [each is density for each in excitation.densities]
                with aside():
                    self.targets[:, own] = density.target_at(self.periods)[:, None]
                    self.misses[:, own] = density.fit(self.periods).misses[:, None]

    def squares(self, response: Response, missing_mass: bool) -> tuple[Floats, Floats]:
        """Returns each period's part (places, periods) of the square of a response: on target, and as it is reached."""
        columns, omega = self.excitation.columns, 2 * np.pi / self.periods[:-1]
        both = np.stack([self.targets, self.targets * (1 + self.misses)]) ** 2
        if isinstance(response, TabulatedResponse):
            gains = np.abs(response.transfer.parts(omega)[1][:, columns]) ** 2
            swaying = (gains * both[:, :-1]).sum(axis=-1)[:, None]
        else:
            gains = (self.excitation.participation.peek / omega[:, None] ** 2) ** 2
            swaying = np.atleast_2d(response.modal.peek) ** 2 * (gains * both[:, :-1]).sum(axis=-1)[:, None]
        rigid = np.zeros(swaying.shape[:2])
        if missing_mass and not isinstance(response, TabulatedResponse):
            rigid = both[:, -1] @ np.atleast_2d(response.residual(columns).peek).T ** 2
        wanted, reached = np.concatenate([swaying, rigid[..., None]], axis=-1)
        return wanted, reached


@once_for_each
def _misfits(analysis: Subject) -> list[_Misfit]:
    return [_Misfit(each) for each in analysis.excitations if each.has_derived_density]


@once_for_each
def _under_white_noise(analysis: Driven) -> list[Floats]:
    """Returns for each component what the modes' covariances gain, if each responds at its own frequency."""
    modes = analysis.structure.omega.peek, analysis.structure.damping.peek.clip(1e-3, 0.99)
    found: list[Floats] = []
    for excitation, weights, *_ in analysis.drivers():
        with aside():
            flat = excitation.field([WhiteNoise(1.0)] * len(excitation.names))
        own, white = (integrate(each, *modes) for each in (thinned(flat, excitation.densities), flat))
        found.append(white.between_modes(weights) - own.between_modes(weights))
    return found


class DensityFit(FitnessCheck[Driven]):
    code = "density-fit"
    title = "The derived density gives its spectrum back"
    methods = ("mrs", "msrs", "random", "bounds", "simulate")

    def when_read(self, analysis: Driven, result: Result, figure: str) -> Iterator[Finding]:
        if figure in _NOT_DYNAMIC or not (misfits := _misfits(analysis)):
            return
        squares = [each.squares(result.response, analysis.missing_mass) for each in misfits]
        wanted, reached = np.sum(squares, axis=0)
        terms = np.sqrt(wanted.sum(axis=1))
        missed = np.divide(np.sqrt(reached.sum(axis=1)), terms, out=np.ones(len(terms)), where=terms > 0) - 1
        # A figure that is no peak, such as a spread or a rate, is as far off as the response that it belongs to.
        whole = figure if figure in ("peak", "rms", "dynamic") else "rms" if "rms" in result.slots else "peak"
        if whole not in result.slots:
            whole = figure if figure in result.slots else "independent"
        now = values_of(result, whole)
        if analysis.method.name not in ("mrs", "msrs"):
            change = _dynamic_share(result, whole) * now**2 * ((1 + missed) ** -2 - 1)
        elif np.abs(missed).max() > AIM and not any(
            each.motion.given.get("site_phase") for each in analysis.excitations
        ):
            # Their peaks come from the spectrum itself. The misfit only puts that share of the correlations in doubt.
            modal, doubt = np.atleast_2d(result.response.modal.peek), np.abs((1 + missed) ** -2 - 1).clip(max=1)
            change = doubt * sum(((modal @ each) * modal).sum(axis=1) for each in _under_white_noise(analysis))
        else:
            change = 0 * now
        where, share = worst_place(result, figure, now, np.sqrt((now**2 + change).clip(0)))
        yield Finding.error(where, share, AIM, _warning(analysis, misfits, np.array(squares), where, share))


def _dynamic_share(result: Result, whole: str) -> Floats | float:
    """Returns the share of a figure's square that is dynamic. With no parts to go by, that is all of it."""
    if "dynamic" not in result.slots:
        return 1.0
    total = values_of(result, "rms" if "rate" in result.slots and whole == "peak" else whole)
    if whole == "rms" and "rate" not in result.slots:  # the parts of a simulation are peaks
        total = values_of(result, "peak")
    return np.divide(values_of(result, "dynamic"), total, out=np.zeros(len(total)), where=total > 0) ** 2


def _warning(analysis: Subject, misfits: list[_Misfit], squares: Floats, where: str, share: float) -> str:
    by_period = np.abs(squares[:, 1] - squares[:, 0]).max(axis=1)
    component, at = np.unravel_index(by_period.argmax(), by_period.shape)
    misfit = misfits[component]
    support = int(np.abs(misfit.misses[at]).argmax())
    density, miss, period = misfit.excitation.densities[support], misfit.misses[at, support], misfit.periods[at]
    is_sampled = analysis.method.name == "simulate"
    subject = "the mean spectrum of the motions simulated" if is_sampled else "the spectrum of the psd derived"
    cure = "declare a psd, or check the duration and the spectrum"
    if is_sampled:
        is_declared = "psd" in misfit.excitation.motion.given
        cure = "leave out the psd, and they are scaled to meet it" if is_declared else "use a shorter dt, or more steps"
    return (
        f"{analysis.name}: {subject} {density.name} is {percent(abs(miss))} {'above' if miss > 0 else 'below'} that "
        f"spectrum at {f'{period:.3g} s' if period else 'its shortest periods'}, so {where} may be off by about "
        f"{percent(abs(share))}: {cure}"
    )
