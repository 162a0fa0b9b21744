"""From the logs' events to `asset_trends`, `repair_curves` and `bad_actors`."""

from transforms.analyses.repairs.step import follow_assets

__all__ = ["follow_assets"]
