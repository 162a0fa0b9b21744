"""Wear: of measured parts and their cohorts, and of parts on the drawing."""

from transforms.analyses.wear.step import forecast_wear, predict_design_lives

__all__ = ["forecast_wear", "predict_design_lives"]
