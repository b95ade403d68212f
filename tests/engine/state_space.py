"""A reference solution in the time domain, which gives exact covariances for coherent supports with delays."""

import numpy as np
from scipy.linalg import expm, solve_continuous_lyapunov

from mrsdsl.engine.ground.psd import CloughPenzien, KanaiTajimi


def exact_covariance(psd, arrivals, omega, damping, *, rate=False):
    """cov[k, i, l, j] of s_ki and s_lj, or their rates, when support i moves as a(t - arrivals[i]).

    Under Clough-Penzien one more last "mode" is the support's displacement, or its velocity.
    """
    stages = [*zip(omega, damping, strict=True)]
    if isinstance(psd, CloughPenzien):
        stages.append((psd.filter_omega, psd.filter_damping))
    if isinstance(psd, CloughPenzien | KanaiTajimi):
        stages.append((psd.omega, psd.damping))
    # Each stage is an oscillator with the states (ω·x, x'); the last column is the white noise.
    system = np.zeros((2 * len(stages), 2 * len(stages) + 1))
    for stage, (w, z) in enumerate(stages):
        system[2 * stage : 2 * stage + 2, 2 * stage : 2 * stage + 2] = [[0, w], [-w, -2 * z * w]]
    acceleration = np.eye(system.shape[1])[-1]
    if isinstance(psd, CloughPenzien | KanaiTajimi):
        system[-1] -= acceleration
        acceleration = acceleration + system[-1]
    if isinstance(psd, CloughPenzien):
        system[-3] += acceleration
        acceleration = system[-3].copy()
    system[1 : 2 * len(omega) : 2] -= acceleration
    a, b = system[:, :-1], system[:, -1]
    stationary = solve_continuous_lyapunov(a, -2 * np.pi * psd.intensity * np.outer(b, b))
    shown = len(omega) + isinstance(psd, CloughPenzien)
    states = np.eye(len(a))[int(rate) : 2 * shown : 2]
    output = states if rate else states / np.array(stages)[:shown, :1]

    def lagged(lag):
        """E[x(t + lag) x(t)ᵀ]"""
        return output @ expm(a * lag) @ stationary @ output.T if lag >= 0 else lagged(-lag).T

    return np.array([[lagged(tj - ti) for tj in arrivals] for ti in arrivals]).transpose(2, 0, 3, 1)
