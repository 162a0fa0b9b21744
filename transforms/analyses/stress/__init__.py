"""Life under heat and stress, fitted to the lives that state their conditions."""

from transforms.analyses.stress.step import fit_stress_laws

__all__ = ["fit_stress_laws"]
