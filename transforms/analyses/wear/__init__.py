"""Wear: of measured parts and their cohorts, and of parts on the drawing."""

from transforms.analyses.wear.designs import predict_design_lives
from transforms.analyses.wear.step import forecast_wear

__all__ = ["forecast_wear", "predict_design_lives"]
