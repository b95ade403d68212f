"""Modal damping ratios of classical damping, C = a0 M + a1 K, for which ζ = a0 / (2ω) + a1 ω / 2."""

from mrsdsl.engine.arrays import Real


def mass_proportional(first_ratio: Real, first_omega: Real, omega: Real) -> Real:
    """Returns the ratio at `omega` when a1 = 0 and the first mode has `first_ratio`."""
    return first_ratio * first_omega / omega


def rayleigh(ratio: Real, omega_i: Real, omega_j: Real, omega: Real) -> Real:
    """Returns the ratio at `omega` when the modes at `omega_i` and `omega_j` both have `ratio`."""
    return ratio * (omega_i * omega_j / omega + omega) / (omega_i + omega_j)
