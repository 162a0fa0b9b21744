"""The inputs on wear: readings of parts in service, and the friction pairs of a design."""

import polars as pl

from transforms.records.kinds.kind import Check, Field, Kind

# Far beyond any gauge or counter, and small enough for sums of squares to stay finite.
_HUGE = 1e15
_COHORT_ALIASES = ("group", "part type", "группа", "когорта", "тип детали", "Gruppe", "Kohorte")
_MATERIAL_ALIASES = ("материал", "Werkstoff")

WEAR = Kind(
    "wear",
    "a measurement",
    (
        Field(
            "unit",
            "text",
            "The measured part",
            required=True,
            aliases=(
                *("part", "part id", "unit id", "serial", "serial number", "component"),
                *("деталь", "номер детали", "заводской номер", "узел"),
                *("Teil", "Bauteil", "Seriennummer"),
            ),
        ),
        Field(
            "age",
            "number",
            "The part's age at the reading",
            aliases=("operating time", "наработка", "возраст", "Alter", "Laufzeit"),
            with_unit=True,
            at_least=0,
            at_most=_HUGE,
        ),
        Field(
            "at",
            "datetime",
            "When the reading was taken",
            aliases=(
                *("date", "measured on", "measured at", "inspected on", "inspection date"),
                *("timestamp", "дата", "дата замера", "дата измерения", "Datum", "Messdatum"),
            ),
        ),
        Field(
            "value",
            "number",
            "The reading: a thickness, a clearance or the wear itself",
            required=True,
            aliases=(
                *("reading", "measurement", "measured value", "thickness", "clearance", "wear"),
                *("значение", "замер", "толщина", "зазор", "износ"),
                *("Wert", "Messwert", "Dicke", "Spiel", "Verschleiß", "Verschleiss"),
            ),
            at_least=-_HUGE,
            at_most=_HUGE,
        ),
        Field(
            "limit",
            "number",
            "The reading at which the part is worn out, in the unit of `value`",
            required=True,
            aliases=(
                *("wear limit", "limit value", "threshold", "min thickness", "max clearance"),
                *("предел", "предельное значение", "предельный износ", "предельный размер"),
                *("Grenze", "Grenzwert", "Grenzmaß", "Verschleißgrenze"),
            ),
            at_least=-_HUGE,
            at_most=_HUGE,
        ),
        Field("cohort", "label", "Parts that are expected to wear alike", aliases=_COHORT_ALIASES),
        Field(
            "point",
            "text",
            "Where on the part the reading was taken",
            aliases=("measuring point", "точка", "точка замера", "Messpunkt", "Messstelle"),
        ),
        Field(
            "asset",
            "text",
            "The machine that holds the part",
            aliases=("machine", "equipment", "оборудование", "агрегат", "Anlage", "Maschine"),
        ),
        Field(
            "position",
            "text",
            "The part's place on that machine",
            aliases=("позиция", "место установки", "Einbauort"),
        ),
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
)


def _positive(name: str, meaning: str, *aliases: str) -> Field:
    return Field(name, "number", meaning, aliases=aliases, above=0)


def _size(name: str, meaning: str, *aliases: str) -> Field:
    return Field(name, "number", meaning, required=True, aliases=aliases, at_least=0)


_DUTY = (
    Field(
        "counterface", "label", "The material rubbed against", aliases=("контртело", "Gegenkörper")
    ),
    _positive("force_n", "Normal load", "load_n", "нагрузка, Н", "сила, Н", "Normalkraft N"),
    _positive("speed_m_s", "Sliding speed", "скорость, м/с", "Gleitgeschwindigkeit m/s"),
    _positive("width_mm", "Width of the contact", "ширина, мм", "Breite mm"),
    _positive("length_mm", "Length of the wearing part", "длина, мм", "Länge mm"),
    _positive("stroke_mm", "Length of its track on the counterface", "ход, мм", "Hub mm"),
    _positive("ra_um", "Roughness Ra of the wearing part", "Ra, мкм", "Ra µm"),
    _positive(
        "counterface_ra_um",
        "Roughness Ra of the counterface",
        "Ra контртела, мкм",
        "Ra Gegenkörper µm",
    ),
    _positive(
        "roughness_complex", "Roughness complex Δ", "комплекс шероховатости", "Rauheitskomplex"
    ),
    Field(
        "ambient_c",
        "number",
        "Temperature of the surroundings",
        aliases=("температура среды", "Umgebungstemperatur"),
        above=-273.15,
    ),
    _positive(
        "heat_transfer_w_m2k",
        "Heat transfer to the surroundings",
        "коэффициент теплоотдачи",
        "Wärmeübergangskoeffizient",
    ),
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
            aliases=(
                "friction pair",
                "пара",
                "пара трения",
                "сопряжение",
                "Paarung",
                "Reibpaarung",
            ),
        ),
        _size("size_min_mm", "Least size when new", "наименьший размер, мм", "Mindestmaß mm"),
        _size("size_max_mm", "Greatest size when new", "наибольший размер, мм", "Höchstmaß mm"),
        _size("limit_mm", "Size when worn out", "предельный размер, мм", "Grenzmaß mm"),
        Field("material", "label", "The wearing part's material", aliases=_MATERIAL_ALIASES),
        Field("cohort", "label", "Such parts in service", aliases=_COHORT_ALIASES),
        Field(
            "rate_cv",
            "number",
            "Standard deviation of the wear rate over its mean",
            is_share=True,
            aliases=("коэффициент вариации", "Variationskoeffizient"),
            at_least=0,
        ),
        Field(
            "sides",
            "integer",
            "2 for a clearance that wears on both sides",
            aliases=("число сторон", "Seiten"),
            default=1,
            at_least=1,
            at_most=2,
        ),
        Field(
            "hours_per_day",
            "number",
            "Hours of sliding on a working day",
            aliases=("часов в сутки", "Stunden pro Tag"),
            above=0,
            at_most=24,
        ),
        Field(
            "downtime_share",
            "number",
            "Share of the calendar in which the machine stands, such as 0.1",
            is_share=True,
            aliases=("доля простоев", "Stillstandsanteil"),
            at_least=0,
            below=1,
        ),
        _positive("required_days", "Required service life", "нормативный срок, сут", "Solltage"),
        _positive(
            "wear_rate_mm_h",
            "Wear rate of one side, if known",
            "скорость изнашивания, мм/ч",
            "Verschleißrate mm/h",
        ),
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
        Field("material", "label", "Its name", required=True, aliases=_MATERIAL_ALIASES),
        _positive("modulus_mpa", "Young's modulus", "модуль упругости, МПа", "E-Modul MPa"),
        Field(
            "poisson",
            "number",
            "Poisson's ratio",
            aliases=("poisson ratio", "коэффициент Пуассона", "Querkontraktionszahl"),
            at_least=0,
            at_most=0.5,
        ),
        _positive("yield_mpa", "Yield strength", "предел текучести, МПа", "Streckgrenze MPa"),
        _positive("hb_mpa", "Brinell hardness in MPa: 9.81 times the HB number", "HB, МПа"),
        _positive("hv_mpa", "Vickers hardness in MPa: 9.81 times the HV number", "HV, МПа"),
        _positive("density_kg_m3", "Density", "плотность, кг/м3", "Dichte kg/m3"),
        _positive(
            "heat_capacity_j_kgk", "Specific heat", "теплоёмкость", "теплоемкость", "Wärmekapazität"
        ),
        _positive(
            "conductivity_w_mk", "Thermal conductivity", "теплопроводность", "Wärmeleitfähigkeit"
        ),
        _positive(
            "melt_enthalpy_mj_m3",
            "Enthalpy of the melt",
            "энтальпия плавления, МДж/м3",
            "Schmelzenthalpie MJ/m3",
        ),
        _positive(
            "shear_strength_mpa",
            "Shear strength τ of the adhesive bond",
            "прочность на срез, МПа",
            "Scherfestigkeit MPa",
        ),
        Field(
            "piezo_coefficient",
            "number",
            "Growth β of that strength with pressure",
            aliases=("пьезокоэффициент", "Piezokoeffizient"),
            at_least=0,
        ),
        _positive(
            "hysteresis_loss",
            "Hysteresis loss α",
            "коэффициент гистерезисных потерь",
            "Hystereseverlust",
        ),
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
