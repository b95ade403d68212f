"""Every built-in, by name. Importing a module of built-ins declares them."""

from importlib import import_module

from mrsdsl.signatures.declaration import DECLARED

# In the order of the reference.
_MODULES = (
    "builtins.mathematics",
    "builtins.lists",
    "builtins.tables",
    "builtins.provisions",
    "structures.damping",
    "ground.eurocode",
    "ground.design_spectra",
    "ground.tabulated",
    "ground.spectrum",
    "ground.accelerogram",
    "ground.simulated",
    "ground.record_spectrum",
    "ground.record_pair",
    "ground.psd",
    "ground.compatible",
    "ground.coherency",
    "ground.motion",
    "structures.modal",
    "structures.shear_building",
    "structures.beam",
    "structures.lumped",
    "structures.sections",
    "structures.frame",
    "structures.matrices",
    "structures.response_functions",
    "structures.given_responses",
    "structures.transfer",
    "analyses.rules",
    "analyses.rigid",
    "analyses.direction_rules",
    "analyses.rsa",
    "analyses.mrs",
    "analyses.modified_spectrum",
    "analyses.msrs",
    "analyses.ec8_spatial",
    "analyses.ism",
    "analyses.random",
    "analyses.bounds",
    "analyses.complex_modes",
    "analyses.history",
    "analyses.simulate",
)
for _module in _MODULES:
    import_module(f"mrsdsl.{_module}")

BUILTINS = DECLARED
