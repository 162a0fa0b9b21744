"""Bearings, gears and oils as designed. A header names its unit, so that none is ever guessed."""

import polars as pl

from transforms.kinds.kind import Check, Field, Kind


def _with_units(names: str, units: str) -> tuple[str, ...]:
    """Every header of the form "name, unit". Alternatives are parted by a bar."""
    return tuple(f"{name}, {unit}" for name in names.split("|") for unit in units.split("|"))


_KN, _MM, _UM = "kN|кН", "mm|мм", "um|µm|мкм"
_CELSIUS, _DEGREES = "°C|C|°С", "deg|°|град|Grad"
_CST, _RPM = "cSt|mm2/s|mm²/s|сСт|мм2/с|мм²/с", "rpm|r/min|1/min|U/min|об/мин"

_OIL_NAMES = ("lubricant", "масло", "марка масла", "смазка", "Öl", "Schmierstoff")
_OIL = Field("oil", "label", "The oil in use, by its name in `oils`", aliases=_OIL_NAMES)
_TEMPERATURE = Field(
    "temperature_c",
    "number",
    "The oil's temperature at work",
    aliases=_with_units(
        "temperature|oil temperature|температура|температура масла|Temperatur|Öltemperatur",
        _CELSIUS,
    ),
    above=-273.15,
    at_most=1000,
)


def _size(name: str, meaning: str, headers: str, units: str, *, required: bool = False) -> Field:
    """A positive quantity. The upper limit is far beyond any machine, and keeps powers finite."""
    aliases = _with_units(headers, units)
    return Field(name, "number", meaning, required, aliases, above=0, at_most=1e9)


def _load(name: str, meaning: str, headers: str) -> Field:
    aliases = _with_units(headers, _KN)
    return Field(name, "number", meaning, aliases=aliases, at_least=0, at_most=1e9)


def _limit(name: str, meaning: str, headers: str) -> Field:
    return Field(name, "number", meaning, aliases=_with_units(headers, _CELSIUS), above=-273.15)


_BEARING_DUTY = (
    Field(
        "speed_rpm",
        "number",
        "Speed; 0 is a duty cycle's standstill",
        required=True,
        aliases=("rpm", *_with_units("speed|n|частота вращения|обороты|Drehzahl", _RPM)),
        at_least=0,
        at_most=1e7,
    ),
    Field(
        "share",
        "number",
        "This row's share of a duty cycle's time. A bearing's shares add up to 1, or to 100",
        aliases=("time share", "share of time", "доля", "доля времени", "Anteil", "Zeitanteil"),
        at_least=0,
        at_most=100,
    ),
    _load(
        "load_kn",
        "Equivalent dynamic load P",
        "load|equivalent load|P|нагрузка|эквивалентная нагрузка|Belastung|äquivalente Belastung",
    ),
    _load("radial_kn", "Radial load", "radial|radial load|Fr|радиальная нагрузка|Radiallast"),
    _load("axial_kn", "Axial load", "axial|axial load|Fa|осевая нагрузка|Axiallast"),
    Field("x", "number", "The catalogue's radial factor under a large axial load", at_least=0),
    Field("y", "number", "The catalogue's axial factor under a large axial load", at_least=0),
    Field("e", "number", "The ratio axial/radial above which x and y hold", at_least=0),
    Field("y1", "number", "The catalogue's axial factor up to that ratio", at_least=0),
    _OIL,
    _size(
        "viscosity_cst",
        "Viscosity in the contact at work, in place of oil and temperature_c",
        "viscosity|operating viscosity|вязкость|рабочая вязкость|Viskosität|Betriebsviskosität",
        _CST,
    ),
    _TEMPERATURE,
    Field(
        "contact_heating",
        "number",
        "The contact's temperature over the oil's, both in °C; 1 if empty",
        aliases=("коэффициент нагрева", "Erwärmungsfaktor"),
        at_least=1,
        at_most=10,
    ),
    Field(
        "contamination",
        "number",
        "The contamination factor of ISO 281, from 0 (severe) to 1 (clean)",
        aliases=("contamination factor", "eC", "коэффициент загрязнения", "Verunreinigungsbeiwert"),
        at_least=0,
        at_most=1,
    ),
)

_BEARING_BUILD = (
    Field(
        "type",
        "word",
        "The rolling elements",
        required=True,
        aliases=("bearing type", "тип", "тип подшипника", "Typ", "Bauart", "Lagerart"),
        words={
            "ball": (
                *("balls", "ball bearing", "deep groove ball", "angular contact ball"),
                *("шариковый", "шарикоподшипник", "Kugel", "Kugellager", "Rillenkugellager"),
            ),
            "roller": (
                *("rollers", "roller bearing", "cylindrical roller", "spherical roller"),
                *("tapered roller", "needle roller", "роликовый", "роликоподшипник", "Rolle"),
                *("Rollenlager", "Zylinderrollenlager", "Pendelrollenlager", "Kegelrollenlager"),
            ),
        },
    ),
    _size(
        "c_kn",
        "Basic dynamic load rating C",
        "C|Cr|dynamic load rating|динамическая грузоподъёмность|динамическая грузоподъемность"
        "|dynamische Tragzahl",
        _KN,
    ),
    _size(
        "cu_kn",
        "Fatigue load limit Cu",
        "Cu|Pu|fatigue load limit|предел усталостной нагрузки|Ermüdungsgrenzbelastung",
        _KN,
    ),
    _size(
        "pitch_diameter_mm",
        "Diameter of the circle through the elements' centres",
        "pitch diameter|mean diameter|dm|Dpw|средний диаметр|Teilkreisdurchmesser",
        _MM,
    ),
    Field(
        "rows",
        "integer",
        "Rows of rolling elements; 1 if empty",
        aliases=("number of rows", "число рядов", "Reihen"),
        at_least=1,
        at_most=100,
    ),
    Field(
        "elements",
        "integer",
        "Rolling elements in one row",
        aliases=("Z", "elements per row", "число тел качения", "Wälzkörper je Reihe"),
        at_least=3,
        at_most=100_000,
    ),
    _size(
        "element_diameter_mm",
        "Diameter of a ball or roller",
        "roller diameter|ball diameter|Dw|диаметр ролика|диаметр шарика|Wälzkörperdurchmesser",
        _MM,
    ),
    _size(
        "element_length_mm",
        "Effective length of a roller",
        "roller length|Lwe|длина ролика|Rollenlänge",
        _MM,
    ),
    Field(
        "contact_angle_deg",
        "number",
        "Nominal contact angle; 0 if empty",
        aliases=_with_units("contact angle|угол контакта|Druckwinkel", _DEGREES),
        at_least=0,
        at_most=90,
    ),
    Field(
        "bm_fc",
        "number",
        "The product bm · fc of ISO 281, which gives a roller bearing's C where c_kn is empty",
        above=0,
        at_most=1000,
    ),
    _size("ra_ring_um", "Roughness Ra of the raceway", "Ra ring|Ra дорожки|Ra Laufbahn", _UM),
    _size(
        "ra_element_um",
        "Roughness Ra of the elements",
        "Ra element|Ra roller|Ra ролика|Ra Wälzkörper",
        _UM,
    ),
    Field(
        "cohort",
        "label",
        "The cohort whose field life is set beside the rating",
        aliases=("group", "когорта", "группа", "Kohorte", "Gruppe"),
    ),
    Field(
        "line",
        "label",
        "Bearings of one line share one oil",
        aliases=("oil line", "линия", "маслосистема", "Linie", "Ölkreislauf"),
    ),
)

BUILD = tuple(each.name for each in _BEARING_BUILD)
"""The columns that describe a bearing itself, and so hold for every row of its duty cycle."""

_ALL_THE_TIME = pl.col("share").is_null()

BEARINGS = Kind(
    name="bearings",
    row="A bearing at one load and speed; several rows of one bearing are its duty cycle",
    fields=(
        Field(
            "bearing",
            "label",
            "The bearing's own name, such as its place on the machine",
            required=True,
            aliases=("подшипник", "опора", "Lager", "Lagerstelle"),
        ),
        *_BEARING_BUILD,
        *_BEARING_DUTY,
    ),
    checks=(
        Check(
            "speed_rpm",
            _ALL_THE_TIME & (pl.col("speed_rpm") == 0),
            "A bearing that never turns has no rating life. Give its speed, or, for a duty "
            "cycle's standstill, the row's share.",
        ),
        Check(
            "load_kn",
            _ALL_THE_TIME & (pl.col("load_kn") == 0),
            "A bearing without load has no rating life. Give its load, or, for a duty cycle's "
            "idling, the row's share.",
        ),
        Check(
            "cu_kn",
            pl.col("cu_kn") >= pl.col("c_kn"),
            "The fatigue load limit is not below c_kn. Give both in kN, and check that this is "
            "Cu and not the static rating C0.",
        ),
        Check(
            "element_diameter_mm",
            pl.col("element_diameter_mm") >= pl.col("pitch_diameter_mm"),
            "A rolling element cannot be as wide as the pitch circle. Give both diameters in mm.",
        ),
    ),
    identity=("bearing",),
)

GEARS = Kind(
    name="gears",
    row="A pair of external spur or helical gears of steel",
    fields=(
        Field(
            "gear",
            "label",
            "The pair's own name",
            required=True,
            aliases=("gearbox", "передача", "редуктор", "Getriebe", "Radpaar"),
        ),
        _size(
            "pinion_diameter_mm",
            "The pinion's pitch diameter",
            "pinion diameter|d1|диаметр шестерни|Ritzeldurchmesser",
            _MM,
            required=True,
        ),
        Field(
            "ratio",
            "number",
            "The wheel's teeth over the pinion's",
            required=True,
            aliases=("gear ratio", "передаточное число", "Übersetzung", "Zähnezahlverhältnis"),
            above=0,
            at_most=1000,
        ),
        _size(
            "face_width_mm",
            "Width of the teeth in mesh",
            "face width|b|ширина венца|ширина зуба|Zahnbreite",
            _MM,
            required=True,
        ),
        _size(
            "pinion_torque_nm",
            "Torque on the pinion",
            "pinion torque|T1|момент на шестерне|Ritzelmoment",
            "Nm|N·m|Нм|Н·м",
            required=True,
        ),
        _size(
            "pinion_rpm",
            "The pinion's speed",
            "pinion speed|n1|частота вращения шестерни|Ritzeldrehzahl",
            _RPM,
            required=True,
        ),
        Field(
            "pressure_angle_deg",
            "number",
            "Pressure angle",
            aliases=_with_units("pressure angle|угол зацепления|Eingriffswinkel", _DEGREES),
            default=20,
            at_least=5,
            at_most=45,
        ),
        Field(
            "helix_deg",
            "number",
            "Helix angle, of either hand",
            aliases=_with_units("helix angle|угол наклона зубьев|Schrägungswinkel", _DEGREES),
            default=0,
            at_least=-60,
            at_most=60,
        ),
        _OIL,
        _TEMPERATURE,
        _size("ra_um", "Roughness Ra of each flank", "Ra|roughness|шероховатость|Rauheit", _UM),
        Field(
            "rig_for",
            "label",
            "For a test rig: the plant's gear that it stands in for",
            aliases=("test rig for", "стенд для", "Prüfstand für"),
        ),
    ),
    identity=("gear",),
)

OILS = Kind(
    name="oils",
    row="An oil, or a grease's base oil",
    fields=(
        Field("oil", "label", "The oil's name", required=True, aliases=_OIL_NAMES),
        _size(
            "viscosity_40_cst",
            "Kinematic viscosity at 40 °C",
            "KV40|viscosity at 40 °C|вязкость при 40 °C|вязкость при 40 °С|Viskosität bei 40 °C",
            _CST,
            required=True,
        ),
        _size(
            "viscosity_100_cst",
            "Kinematic viscosity at 100 °C",
            "KV100|viscosity at 100 °C|вязкость при 100 °C|вязкость при 100 °С"
            "|Viskosität bei 100 °C",
            _CST,
        ),
        Field(
            "density_kg_m3",
            "number",
            "Density",
            aliases=_with_units("density|плотность|Dichte", "kg/m3|kg/m³|кг/м3|кг/м³"),
            default=890,
            at_least=500,
            at_most=2500,
        ),
        Field(
            "piezo_per_pa",
            "number",
            "Pressure–viscosity coefficient",
            aliases=_with_units(
                "pressure-viscosity coefficient|пьезокоэффициент|Druck-Viskositäts-Koeffizient",
                "1/Pa|1/Па",
            ),
            default=2e-8,
            at_least=1e-9,
            at_most=1e-7,
        ),
        _limit(
            "min_c",
            "Lowest working temperature",
            "min temperature|минимальная температура|Mindesttemperatur",
        ),
        _limit(
            "max_c",
            "Highest working temperature",
            "max temperature|максимальная температура|Höchsttemperatur",
        ),
        _limit(
            "min_supply_c",
            "Lowest temperature at which the oil can be pumped",
            "min supply temperature|минимальная температура подачи|Mindestvorlauftemperatur",
        ),
    ),
    checks=(
        Check(
            "viscosity_100_cst",
            pl.col("viscosity_100_cst") >= pl.col("viscosity_40_cst"),
            "An oil is thinner at 100 °C than at 40 °C. Check whether the two are swapped.",
        ),
        Check(
            "max_c",
            pl.col("max_c") <= pl.col("min_c"),
            "The highest working temperature is not above min_c. Check whether they are swapped.",
        ),
    ),
    identity=("oil",),
)

KINDS: tuple[Kind, ...] = (BEARINGS, GEARS, OILS)
