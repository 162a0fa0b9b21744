from transforms.analyses.fits.audit import audit_fits
from transforms.analyses.fits.indicators import derive_indicators
from transforms.analyses.fits.weibull_fits import fit_lives

__all__ = ["audit_fits", "derive_indicators", "fit_lives"]
