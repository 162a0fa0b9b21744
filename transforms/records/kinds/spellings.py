"""Headers that several kinds share, in English, Russian and German. The most fitting come first."""


def spellings(text: str) -> tuple[str, ...]:
    """A list that is written with commas. Case, spaces and punctuation never matter in it."""
    return tuple(each.strip() for each in text.split(","))


ASSET = spellings(
    """asset id, asset no, asset number, assetnum, asset code, asset tag, equipment, equipment id,
    equipment no, equipment number, equipment code, equnr, equipmentnummer, equipment nr, machine,
    machine id, machine no, machine number, единица оборудования, ед оборудования, ео, оборудование,
    код оборудования, номер оборудования, агрегат, машина, станок, Anlage, Anlagennummer,
    Anlagen nr, Maschine, Maschinennummer, Maschinen nr, Aggregat, asset name, equipment name,
    machine name, наименование оборудования, vehicle, truck, актив, объект, functional loc,
    functional location, func loc, tplnr, техническое место, тех место, Techn Platz,
    Technischer Platz"""
)
COHORT = spellings(
    """когорта, Kohorte, part type, component type, тип детали, Teiletyp, Bauteiltyp, group, группа,
    Gruppe"""
)
MODE = spellings(
    """failure mode, mode of failure, вид отказа, характер отказа, Ausfallart, Ausfallmodus,
    Fehlerart, Fehlermodus, Schadensart, Schadensbild, damage code, damage, problemcode, problem,
    failure type, fault type, тип отказа, код повреждения, повреждение, вид повреждения,
    failure cause, cause of failure, failure reason, cause code, cause, root cause, причина отказа,
    причина выхода*, причина, причина замены, причина снятия, Ausfallursache, Ausfallgrund,
    Schadensursache, Ursache, Ursachencode, reason, removal reason, defect, дефект, неисправность,
    Schaden"""
)
POSITION = spellings(
    """pos, позиция, место установки, Einbauort, Einbauposition, Einbaustelle, objectpartcode,
    object part, часть объекта, Objektteil"""
)
