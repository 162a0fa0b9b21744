"""From lives to laws of life, and all that follows from a law."""

from transforms.analyses.fits.annotations import annotate_lives
from transforms.analyses.fits.audit import audit_fits
from transforms.analyses.fits.indicators import derive_indicators
from transforms.analyses.fits.step import fit_lives

__all__ = ["annotate_lives", "audit_fits", "derive_indicators", "fit_lives"]
