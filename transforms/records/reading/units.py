"""Units of age as people write them."""

import re
import unicodedata
from typing import get_args

from transforms.frames.setting_types import AgeUnit

AGE_UNITS: tuple[str, ...] = get_args(AgeUnit)

# Spellings before the bar can head a column alone. "Year" or "Day" alone is part of a date.
_SPELLINGS = {
    "h": "hours hrs часы часов моточасы моточасов stunden bh | h hr hour ч час часа часах мч std",
    "d": "days дни дней сутки суток tage | d day дн день дня днях сут сутках tag tagen",
    "y": "years yrs лет годы jahre | y yr year год года годах jahr jahren",
    "km": "km kms kilometers kilometres км kilometer | километры километров",
    "cycles": "cycles циклы циклов zyklen lastspiele | cycle cyc цикл циклах",
    "mrev": "mrev millionrevolutions | millionsofrevolutions millionrev млноб млноборотов mioumdr",
    "t": "tonnes тонны тонн tonnen | t tonne т тоннах",
    # resurs has no such units. They are known so that they are never taken for another one.
    "months": "months месяцев monate | month mo мес месяцы месяцах monaten",
    "weeks": "weeks недель wochen | week wk нед недели",
    "minutes": "| minutes min mins мин минут minuten",
    "seconds": "| seconds sec сек секунд sekunden",
    "miles": "miles миль meilen | mi",
    "tons": "tons | ton",
    "thousand km": "| 1000km thousandkm tkm tsdkm тыскм",
    "thousand hours": "| 1000h kh thousandhours тысч тысчас тысчасов",
    "thousand cycles": "| kcycles 1000cycles тысциклов",
    "thousand tonnes": "| kt 1000t тыст тыстонн",
}
UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split() if word != "|"}
LONE_UNITS = {word for words in _SPELLINGS.values() for word in words.partition("|")[0].split()}

_MEASURES = {
    "mm": "mm мм",
    "µm": "um μm мкм",
    "cm": "cm см",
    "in": "in inch inches",
    "g": "g г",
    "mg": "mg мг",
    "kg": "kg кг",
    "money": "eur euro usd gbp rub руб",
    "pieces": "pcs шт stk",
}
MEASURES = {word: unit for unit, words in _MEASURES.items() for word in words.split()}
"""Other units that may follow a header or a number, and that change nothing in its value."""

_LOOKALIKES = str.maketrans({"ё": "е", "ä": "ae", "ö": "oe", "ü": "ue", "%": "percent"})


def key(text: str) -> str:
    """The form in which headers and keywords are compared: letters and digits, in lower case."""
    return re.sub(
        r"[\W_]+", "", unicodedata.normalize("NFKC", text).casefold().translate(_LOOKALIKES)
    )
