from transforms.life.audit import audit_fits
from transforms.life.fits import fit_lives
from transforms.life.indicators import derive_indicators

__all__ = ["audit_fits", "derive_indicators", "fit_lives"]
