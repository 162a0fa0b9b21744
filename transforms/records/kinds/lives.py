"""The kind `lives`: one row for each part's life."""

import polars as pl

from transforms.records.kinds.kind import Check, Field, Kind
from transforms.records.kinds.spellings import ASSET, COHORT, MODE, POSITION, spellings

_STATUS = Field(
    "status",
    "word",
    "How the life ended",
    words={
        "failed": spellings(
            """f, fail, fails, failure, broken, broke, broke down, breakdown, dead, defective,
            faulty, worn out, uncensored, отказ, отказал, отказала, отказало, отказавший,
            вышел из строя, вышла из строя, выход из строя, поломка, неисправен, авария, Ausfall,
            ausgefallen, defekt, Schaden, Bruch, kaputt"""
        ),
        "running": spellings(
            """s, c, suspended, suspension, susp, censored, cens, right censored, survived,
            survivor, surviving, alive, working, operating, operational, in service,
            still in service, in operation, in use, still running, active, ok, not failed, unfailed,
            no failure, intact, работает, в работе, в эксплуатации, эксплуатируется, исправен,
            исправна, без отказа, цензурировано, цензурирован, цензурирование, приостановлено,
            приостановлен, приостановка, läuft, laufend, läuft noch, in Betrieb, im Betrieb,
            im Einsatz, intakt, zensiert, suspendiert, nicht ausgefallen, kein Ausfall, i.O.,
            Durchläufer, überlebt"""
        ),
        "removed": spellings(
            """retired, withdrawn, planned replacement, preventive replacement, planned removal,
            снят, снята, снято, демонтирован, плановая замена, ausgebaut, entfernt, demontiert,
            geplanter Austausch"""
        ),
    },
    default="failed",
    reject_empty=True,
    aliases=spellings(
        """state, outcome, result, F/S, S/F, F or S, state F or S, failed or suspended,
        failure/suspension, censoring, censor, condition, статус, состояние, исход, результат,
        событие, Zustand, Ergebnis, Ereignis"""
    ),
    flags={
        **dict.fromkeys(
            spellings(
                """failed, is failed, has failed, failure, is failure, event, event observed, отказ,
                отказал, ausgefallen, Ausfall"""
            ),
            ("failed", "running"),
        ),
        **dict.fromkeys(
            spellings(
                """censored, is censored, right censored, suspended, is suspended, suspension,
                running, is running, still running, in service, survived, цензурировано, работает,
                в работе, zensiert, in Betrieb"""
            ),
            ("running", "failed"),
        ),
    },
    header_hint=(
        "status|state$|cens|susp|surviv|outcome|event|fail(?:ed|ure)?(?:flag|ind|code|yn|s?$)|"
        "^(?:delta|dead|alive|broken|active|removed|replaced|flag|observed)$|статус|состояни|"
        "ценз|отказ(?:ал|ов|ы)?$|zustand|zensi|ausgefallen|ausfaelle"
    ),
)

_AGES = (
    Field(
        "age",
        "number",
        "Age at the end of the life, or so far",
        with_unit=True,
        at_least=0,
        aliases=spellings(
            """age to, age at failure, age at removal, life, lifetime, service life, life length,
            time to failure, ttf, {unit} to failure, {unit} at failure, failure time, failure age,
            time in service, operating time, running time, run time, run life, наработка,
            наработка до отказа, наработка на отказ, срок службы, время работы, стойкость, возраст,
            Alter, Lebensdauer, Standzeit, Laufzeit, Laufleistung, Betriebszeit, Betriebsdauer,
            Einsatzdauer, ресурс, пробег, mileage, distance, time, duration, время, Zeit, Dauer"""
        ),
    ),
    Field(
        "age_from",
        "number",
        "The last age at which a failed part was known to be sound",
        with_unit=True,
        at_least=0,
        aliases=spellings(
            """from age, last good age, last inspected, наработка от, возраст от, Alter von,
            Alter ab, Laufzeit von"""
        ),
    ),
    Field(
        "entry_age",
        "number",
        "The age at which the part came under observation",
        with_unit=True,
        at_least=0,
        aliases=spellings(
            """age at entry, entry, entry time, начальная наработка, начальный возраст,
            наработка на начало наблюдения, Eintrittsalter, Anfangsalter"""
        ),
    ),
)

_DATES = (
    Field(
        "installed_on",
        "date",
        "The day of installation",
        aliases=spellings(
            """installed, installed at, install date, installation date, installed date,
            date installed, date of installation, fitted, fitted on, date fitted, in service date,
            дата установки, дата монтажа, дата ввода*, установлен, Einbaudatum, Einbau, eingebaut,
            eingebaut am, Inbetriebnahme, start date"""
        ),
    ),
    Field(
        "removed_on",
        "date",
        "The day of failure or removal",
        aliases=spellings(
            """removed, removed at, removal date, removed date, date removed, date of removal,
            дата снятия, дата демонтажа, дата замены, Ausbaudatum, Ausbau, ausgebaut am, failed on,
            failure date, date failed, date of failure, дата отказа, дата выхода*, Ausfalldatum,
            end date"""
        ),
    ),
    Field(
        "observed_on",
        "date",
        "The day on which a running part had its age; by default the day of delivery",
        aliases=spellings(
            "observed at, observation date, as of, дата наблюдения, по состоянию на, Stichtag"
        ),
    ),
)

_age, _status = pl.col("age"), pl.col("status")

LIVES = Kind(
    name="lives",
    row="A part's life, or `count` alike",
    fields=(
        _AGES[0],
        _STATUS,
        Field(
            "unit",
            "text",
            "The part's own number",
            aliases=spellings(
                """unit id, unit no, unit number, serial, serial no, serial number, s/n, part id,
                заводской номер, зав номер, серийный номер, маркировка*, номер детали, Seriennummer,
                Serien nr, id, изделие, деталь, единица, Einheit, Teil"""
            ),
        ),
        Field("cohort", "label", "The set of parts expected to last alike", aliases=COHORT),
        Field("mode", "label", "How the part failed", aliases=MODE),
        Field(
            "count",
            "integer",
            "How many parts the row stands for",
            default=1,
            at_least=1,
            at_most=1e9,
            aliases=spellings(
                """quantity, qty, number of units, number of parts, number in state, number failed,
                number of failures, frequency, freq, количество, кол-во, число отказов,
                количество отказов, Anzahl, Stückzahl, Menge"""
            ),
        ),
        *_AGES[1:],
        Field("asset", "text", "The machine", aliases=ASSET),
        Field(
            "position", "label", "The place on the machine", aliases=(*POSITION, "номер подушки")
        ),
        *_DATES,
    ),
    checks=(
        Check(
            "age",
            (_status != "running") & _age.is_null() & pl.col("removed_on").is_null(),
            "The life has ended, but has no age and no removed_on. Fill in one of them, "
            "or give it the status running.",
        ),
        Check(
            "age_from",
            (_status == "failed") & (pl.col("age_from") >= _age),
            "A failure lies after age_from, so age_from must be below the age. "
            "Leave it empty where the age at failure is known.",
        ),
        Check(
            "entry_age",
            pl.col("entry_age") > _age,
            "The part came under observation after its life had ended. Correct one of the ages.",
        ),
        Check(
            "removed_on",
            pl.col("removed_on") < pl.col("installed_on"),
            "The part was removed before it was installed. Correct one of the dates.",
        ),
        Check(
            "observed_on",
            pl.col("observed_on") < pl.col("installed_on"),
            "The part was observed before it was installed. Correct one of the dates.",
        ),
    ),
    one_of=(("age",), ("installed_on", "removed_on"), ("installed_on", "observed_on")),
    excused=(_status == "running") & pl.col("installed_on").is_not_null(),
    identity=("unit", "cohort", "installed_on"),
    cohort_from_file=True,
    is_final=_status != "running",
    implied=(
        "status",
        _age.is_null()
        & pl.col("installed_on").is_not_null()
        & pl.col("removed_on").is_null()
        & (pl.col("removed_on").count() > 0),
        "running",
    ),
)

KINDS: tuple[Kind, ...] = (LIVES,)
