"""The inputs on wear: readings of parts in service, and the friction pairs of a design."""

import polars as pl

from transforms.records.kinds.kind import Check, Field, Kind

# Far beyond any gauge or counter, and small enough for sums of squares to stay finite.
_HUGE = 1e15

WEAR = Kind(
    "wear",
    "a measurement",
    (
        Field("unit", "text", "The measured part", required=True),
        Field(
            "age",
            "number",
            "The part's age at the reading",
            with_unit=True,
            at_least=0,
            at_most=_HUGE,
        ),
        Field("at", "datetime", "When the reading was taken"),
        Field(
            "value",
            "number",
            "The reading: a thickness, a clearance or the wear itself",
            required=True,
            at_least=-_HUGE,
            at_most=_HUGE,
        ),
        Field(
            "limit",
            "number",
            "The reading at which the part is worn out, in the unit of `value`",
            required=True,
            at_least=-_HUGE,
            at_most=_HUGE,
        ),
        Field(
            "cohort",
            "label",
            "Parts that are expected to wear alike",
            headed=("shared.parts_alike",),
        ),
        Field("point", "text", "Where on the part the reading was taken"),
        Field("asset", "text", "The machine that holds the part"),
        Field("position", "text", "The part's place on that machine"),
    ),
    checks=(
        Check(
            "age",
            pl.col("age").is_null() & pl.col("at").is_null(),
            "The reading has neither an age nor a date. Fill in one of them.",
        ),
    ),
    one_of=(("age",), ("at",)),
    dated_by="at",
    identity=("unit", "cohort", "asset", "position", "point", "at", "age"),
    cohort_from_file=True,
    borrowed=("unit", "asset"),
)


def _positive(name: str, meaning: str) -> Field:
    return Field(name, "number", meaning, above=0)


def _size(name: str, meaning: str) -> Field:
    return Field(name, "number", meaning, required=True, at_least=0)


_DUTY = (
    Field("counterface", "label", "The material rubbed against"),
    _positive("force_n", "Normal load"),
    _positive("speed_m_s", "Sliding speed"),
    _positive("width_mm", "Width of the contact"),
    _positive("length_mm", "Length of the wearing part"),
    _positive("stroke_mm", "Length of its track on the counterface"),
    _positive("ra_um", "Roughness Ra of the wearing part"),
    _positive("counterface_ra_um", "Roughness Ra of the counterface"),
    _positive("roughness_complex", "Roughness complex Δ"),
    Field("ambient_c", "number", "Temperature of the surroundings", above=-273.15),
    _positive("heat_transfer_w_m2k", "Heat transfer to the surroundings"),
)
_NEEDED_WITHOUT_RATE = ("material", *(each.name for each in _DUTY))

FRICTION_PAIRS = Kind(
    "friction_pairs",
    "a sliding pair in one material",
    (
        Field(
            "pair",
            "text",
            "The pair; its rows with different materials are alternatives",
            required=True,
        ),
        _size("size_min_mm", "Least size when new"),
        _size("size_max_mm", "Greatest size when new"),
        _size("limit_mm", "Size when worn out"),
        Field("material", "label", "The wearing part's material", headed=("shared.material",)),
        Field("cohort", "label", "Such parts in service", headed=("shared.parts_alike",)),
        Field(
            "rate_cv",
            "number",
            "Standard deviation of the wear rate over its mean",
            is_share=True,
            at_least=0,
        ),
        Field(
            "sides",
            "integer",
            "2 for a clearance that wears on both sides",
            default=1,
            at_least=1,
            at_most=2,
        ),
        Field("hours_per_day", "number", "Hours of sliding on a working day", above=0, at_most=24),
        Field(
            "downtime_share",
            "number",
            "Share of the calendar in which the machine stands, such as 0.1",
            is_share=True,
            at_least=0,
            below=1,
        ),
        _positive("required_days", "Required service life"),
        _positive("wear_rate_mm_h", "Wear rate of one side, if known"),
        *_DUTY,
    ),
    checks=(
        Check(
            "size_min_mm",
            pl.col("size_min_mm") > pl.col("size_max_mm"),
            "size_min_mm is above size_max_mm. Swap them, or correct the wrong one.",
        ),
        Check(
            "limit_mm",
            pl.col("limit_mm").is_between(pl.col("size_min_mm"), pl.col("size_max_mm")),
            "The limit lies within the tolerance of a new part. Give the size of a worn-out part: "
            "above size_max_mm for a clearance, below size_min_mm for a thickness.",
        ),
        *(
            Check(
                name,
                pl.col("wear_rate_mm_h").is_null() & pl.col(name).is_null(),
                f"Without wear_rate_mm_h the rate is worked out from the duty, which needs {name}. "
                "Fill in one of the two.",
            )
            for name in _NEEDED_WITHOUT_RATE
        ),
    ),
    one_of=(("wear_rate_mm_h",), _NEEDED_WITHOUT_RATE),
    identity=("pair", "material"),
)

MATERIALS = Kind(
    "materials",
    "a material of a friction pair",
    (
        Field("material", "label", "Its name", required=True, headed=("shared.material",)),
        _positive("modulus_mpa", "Young's modulus"),
        Field("poisson", "number", "Poisson's ratio", at_least=0, at_most=0.5),
        _positive("yield_mpa", "Yield strength"),
        _positive("hb_mpa", "Brinell hardness in MPa: 9.81 times the HB number"),
        _positive("hv_mpa", "Vickers hardness in MPa: 9.81 times the HV number"),
        _positive("density_kg_m3", "Density"),
        _positive("heat_capacity_j_kgk", "Specific heat"),
        _positive("conductivity_w_mk", "Thermal conductivity"),
        _positive("melt_enthalpy_mj_m3", "Enthalpy of the melt"),
        _positive("shear_strength_mpa", "Shear strength τ of the adhesive bond"),
        Field("piezo_coefficient", "number", "Growth β of that strength with pressure", at_least=0),
        _positive("hysteresis_loss", "Hysteresis loss α"),
        Field(
            "modulus_drop_per_c",
            "number",
            "Share of the modulus lost with each degree above 20 °C",
            default=0,
            at_least=0,
            below=1,
        ),
    ),
    identity=("material",),
)

KINDS: tuple[Kind, ...] = (WEAR, MATERIALS, FRICTION_PAIRS)
