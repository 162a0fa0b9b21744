"""Headers that name a known quantity in the wrong unit, such as "Axial load (N)" for axial_kn.

Kept as text, such a column would leave the result to be computed without it.
"""

import re
from collections.abc import Mapping, Sequence

from transforms.records.formats.grid import is_figure
from transforms.records.kinds.kind import Field, Kind
from transforms.records.reading.table import Table
from transforms.records.reading.units import key
from transforms.records.refusals import Unreadable, setting
from transforms.records.source_settings import SourceSettings

# For each dimension: the endings of the fields' names with their spellings, and the other units.
_DIMENSIONS = (
    (
        {"kn": "kN кН", "n": "N Н newtons"},
        "MN МН daN даН kgf кгс kp tf тс lbf lb lbs kip kips kg кг t т tons tonnes",
    ),
    (
        {"mm": "mm мм millimetres millimeters", "um": "um µm мкм micron microns"},
        "m м cm см nm нм in inch inches Zoll дюйм ft mil mils thou uin µin microinch",
    ),
    (
        {"mpa": "MPa МПа N/mm2 Н/мм2"},
        "Pa Па kPa кПа GPa ГПа kN/mm2 psi ksi Msi bar бар kgf/mm2 кгс/мм2 kgf/cm2 кгс/см2",
    ),
    (
        {"nm": "Nm Нм"},
        "kNm кНм MNm Nmm Нмм daNm kgf·m кгс·м kg·m tf·m тс·м lbf·ft ft·lbf lb·ft ft·lb ft·lbs "
        "lbf·in in·lbf lb·in in·lb",
    ),
    ({"c": "C С degC Celsius"}, "F degF Fahrenheit K К Kelvin"),
    ({"deg": "deg degrees град градусы Grad"}, "rad radians рад"),
    ({"rpm": "rpm r/min 1/min min-1 rev/min U/min об/мин"}, "Hz Гц rps 1/s rev/s об/с rad/s рад/с"),
    ({"cst": "cSt сСт mm2/s мм2/с"}, "St Ст m2/s м2/с cP сП mPa·s мПа·с Pa·s Па·с SUS SSU"),
    ({"kg_m3": "kg/m3 кг/м3"}, "g/cm3 г/см3 g/cc g/ml kg/l kg/dm3 t/m3 т/м3 lb/ft3 lb/in3 lb/gal"),
    ({"m_s": "m/s м/с"}, "mm/s мм/с cm/s m/min м/мин km/h км/ч ft/s ft/min fpm"),
    ({"mm_h": "mm/h мм/ч"}, "um/h µm/h мкм/ч mm/d mm/day мм/сут mm/y mm/year мм/год in/h"),
    ({"per_pa": "1/Pa 1/Па Pa-1"}, "1/MPa 1/МПа 1/GPa 1/ГПа MPa-1 GPa-1 1/bar 1/psi mm2/N"),
    ({"mj_m3": "MJ/m3 МДж/м3"}, "J/m3 Дж/м3 kJ/m3 GJ/m3 J/kg Дж/кг kJ/kg кДж/кг J/g"),
    ({"j_kgk": "J/kgK Дж/кгК"}, "kJ/kgK кДж/кгК J/gK cal/gK kcal/kgK Btu/lbF"),
    ({"w_mk": "W/mK Вт/мК"}, "kW/mK W/cmK Btu/hftF"),
    ({"w_m2k": "W/m2K Вт/м2К"}, "kW/m2K кВт/м2К Btu/hft2F"),
    ({"h": "h hours ч"}, "s с sec seconds сек min minutes мин d days сут shifts weeks"),
    ({"days": "d days сут"}, "h hours ч weeks months мес y years лет"),
)
_SHORTEST_BARE_NAME = 4  # "C" or "Min" alone may be anything.


def check_units(
    table: Table, kind: Kind, taken: Mapping[str, Sequence[str]], settings: SourceSettings
) -> None:
    """`taken` has the headers of each field that has a column."""
    used = {header for headers in taken.values() for header in headers}
    free = [header for header in table.headers if header not in used]
    for field in kind.fields:
        if field.type != "number" or not (units := _units_of(field)):
            continue
        ending, own, others = units
        names = _names_of(field, ending, own)
        if field.name in taken:
            # Naming a column in the settings converts nothing, unless it is one of hours.
            suspects, wrong = ([] if field.in_hours else taken[field.name]), others
        else:
            is_settled = field.name in {*settings.columns, *settings.set}
            # A bare DOWNTIME is an ordinary column of an export, and no life depends on it.
            bare = () if field.in_hours else ("",)
            suspects, wrong = ([] if is_settled else free), {*own, *others, *bare}
        for header in suspects:
            if _is_in(table.written[header], names, wrong) and _holds_figures(table, header):
                raise _refusal(field, header, settings)


def _units_of(field: Field) -> tuple[str, set[str], set[str]] | None:
    """The ending that gives the field's unit, that unit's spellings, and those of its rivals."""
    found = [
        (ending, _keys(own), _keys(" ".join([*endings.values(), others])) - _keys(own))
        for endings, others in _DIMENSIONS
        for ending, own in endings.items()
        if field.name.endswith(f"_{ending}")
    ]
    return max(found, key=lambda each: len(each[0]), default=None)


def _keys(spellings: str) -> set[str]:
    return set(map(key, spellings.split()))


def _names_of(field: Field, ending: str, own: set[str]) -> set[str]:
    """The field's name and aliases without their unit."""
    names = {key(field.name.removesuffix(ending))}
    for alias in field.aliases:
        bare = alias.replace("{unit}", "")
        names.add(next((name for name, unit in _cuts(bare) if unit in own), key(bare)))
    return names


def _cuts(header: str) -> list[tuple[str, str]]:
    """Each way to part a header, between its words, into a name and the rest."""
    words = [key(word) for word in re.findall(r"[^\W_]+", header)]
    return [("".join(words[:cut]), "".join(words[cut:])) for cut in range(1, len(words) + 1)]


def _is_in(header: str, names: set[str], units: set[str]) -> bool:
    return any(
        name in names
        and (rest in units or re.sub("^(?:in|в)(?=.)", "", rest) in units)
        and (rest or len(name) >= _SHORTEST_BARE_NAME)
        for name, rest in _cuts(header[:200])
    )


def _holds_figures(table: Table, header: str) -> bool:
    return any(map(is_figure, table.text(header).drop_nulls().head(100)))


def _refusal(field: Field, header: str, settings: SourceSettings) -> Unreadable:
    cause = (
        f"It looks like {field.name}, but its header does not give that unit in a known form. "
        f"Convert it if need be, and head it {field.name}."
    )
    if field.required:
        return Unreadable(cause, column=header)
    return Unreadable(
        f"{cause} Or leave it out of the results:",
        setting("columns", {**settings.columns, field.name: ""}),
        column=header,
    )
