"""OpenSeesPy gives reference solutions for frames and time histories."""

import os

import pytest


@pytest.fixture
def ops():
    try:
        import openseespy.opensees as opensees
    except (ImportError, RuntimeError):
        if os.environ.get("CI") and os.uname().machine == "x86_64":
            raise
        pytest.skip("needs OpenSeesPy, and the BLAS and LAPACK libraries")
    opensees.wipe()
    return opensees
