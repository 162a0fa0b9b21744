"""Simulated logs of free text, in languages that resurs knows and in some that it does not."""

import random
from dataclasses import dataclass

import polars as pl


@dataclass(frozen=True)
class Speech:
    """Lists of words with commas, and the shapes of an order with | between them."""

    things: str
    actions: str
    symptoms: str
    sides: str
    shapes: str


_ACTION_FIRST = "{a} {t}|{a} {side} {t}|{t} {s}|{side} {t} {s}|{a} {t} {m}|{m} {t} {s}"
_ROMANCE = "{a} {t}|{a} {t} {side}|{t} {s}|{t} {side} {s}|{a} {t} %s {other}|{a} {t} {s} {m}"
_ACTION_LAST = "{t} {a}|{side} {t} {a}|{t} {s}|{side} {t} {s}|{other} {t} {a}|{m} {t} {s}"

SPEECHES = {
    "Spanish": Speech(
        "manguera,rodamiento,bomba,correa,filtro,válvula,cilindro,sello,motor,cadena,rodillo,eje",
        "cambio,cambiar,reparar,ajustar,limpieza",
        "roto,dañada,gotea,ruidoso,suelto",
        "izquierdo,derecha",
        _ROMANCE % "del",
    ),
    "German": Speech(
        "Schlauch,Lager,Pumpe,Riemen,Filter,Ventil,Zylinder,Dichtung,Motor,Kette,Rolle,Welle",
        "gewechselt,tauschen,repariert,erneuert,gereinigt",
        "defekt,undicht,gebrochen,klemmt,laut",
        "linke,rechte",
        _ACTION_LAST,
    ),
    "Russian": Speech(
        "шланг,подшипник,насос,ремень,фильтр,клапан,цилиндр,сальник,двигатель,цепь,ролик,вал",
        "замена,заменить,ремонт,очистка,регулировка",
        "течет,сломан,изношен,шумит,заклинил",
        "левый,правый",
        _ACTION_FIRST,
    ),
    "Chinese": Speech(
        "软管,轴承,水泵,皮带,滤芯,阀门,油缸,密封圈,电机,链条,托辊,减速机",
        "更换,修理,调整,清洗,紧固",
        "损坏,漏油,断裂,异响,松动",
        "左侧,右侧",
        _ACTION_FIRST.replace(" ", ""),
    ),
    "Romanian": Speech(
        "furtun,rulment,pompă,curea,filtru,supapă,cilindru,garnitură,motor,lanț,rolă,arbore",
        "înlocuit,schimbat,reparat,reglat,curățat",
        "spart,blocat,uzat,zgomotos,slăbit",
        "stânga,dreapta",
        _ROMANCE % "la",
    ),
    "Swedish": Speech(
        "slang,lager,pump,rem,filter,ventil,cylinder,tätning,motor,kedja,rulle,axel",
        "byt,byte,laga,justera,rengör",
        "läcker,trasig,sliten,kärvar,låter",
        "vänster,höger",
        _ACTION_FIRST,
    ),
    "Hungarian": Speech(
        "tömlő,csapágy,szivattyú,ékszíj,szűrő,szelep,henger,tömítés,motor,lánc,görgő,tengely",
        "csere,javítás,beállítás,tisztítás,felújítás",
        "folyik,törött,kopott,szorul,zajos",
        "bal,jobb",
        _ACTION_LAST,
    ),
}


def simulated_orders(speech, size=1500):
    """`text`, `cost`, and the `thing` that it is about. One word in 30 has two letters swapped."""
    rng = random.Random(1)
    things = speech.things.split(",")

    def typed(words, weights=None):
        (word,) = rng.choices(words, weights)
        at = rng.randrange(1, len(word) - 1) if len(word) > 4 and rng.random() < 1 / 30 else None
        return word, word[:at] + word[at + 1] + word[at] + word[at + 2 :] if at else word

    rows = []
    for _ in range(size):
        thing, written = typed(things, [1 / (rank + 2) for rank in range(len(things))])
        text = rng.choice(speech.shapes.split("|")).format(
            t=written,
            a=typed(speech.actions.split(","))[1],
            s=typed(speech.symptoms.split(","))[1],
            side=rng.choice(speech.sides.split(",")),
            other=rng.choice(things),
            m=f"EXC{rng.randrange(10, 16)}",
        )
        rows.append((text.upper() if rng.random() < 0.3 else text, 10.0, thing.lower()))
    return pl.DataFrame(rows, ["text", "cost", "thing"], orient="row")
