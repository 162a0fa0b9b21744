"""The kinds of value that settings take."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

Positive = Annotated[float, Field(gt=0, strict=True)]
Share = Annotated[float, Field(gt=0, lt=1, strict=True)]
Days = Annotated[int, Field(gt=0, le=36_500, strict=True)]
Count = Annotated[int, Field(ge=0, le=10**9, strict=True)]
AgeUnit = Literal["h", "d", "y", "km", "cycles", "mrev", "t"]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)
