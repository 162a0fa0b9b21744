"""The kinds from which lives are worked out: `events`, `assets` and `meters`."""

from transforms.records.kinds.kind import Field, Kind
from transforms.records.kinds.spellings import ASSET, COHORT, MODE, POSITION, spellings
from transforms.records.source_settings import Rule

_ASSET = Field("asset", "text", "The machine", required=True, aliases=(*ASSET, "location"))
_DATE = spellings("date time, date and time, timestamp, date, дата и время, дата, Zeitpunkt, Datum")

_EVENT = Field(
    "event",
    "word",
    "What happened",
    words={
        "installed": spellings(
            """install, installation, fitted, commissioned, установка, установлен, установлена,
            монтаж, ввод в эксплуатацию, Einbau, eingebaut, installiert, Inbetriebnahme"""
        ),
        "failed": spellings(
            """fail, failure, breakdown, broken, отказ, отказал, поломка, авария, выход из строя,
            Ausfall, ausgefallen, defekt"""
        ),
        "replaced": spellings(
            """replace, replacement, planned replacement, preventive replacement, замена, заменён,
            заменена, плановая замена, Austausch, ausgetauscht, getauscht, ersetzt, Wechsel"""
        ),
        "repaired": spellings("repair, ремонт, отремонтирован, Reparatur, repariert"),
        "retired": spellings(
            """retire, retirement, decommissioned, scrapped, списан, списание,
            вывод из эксплуатации, stillgelegt, Stilllegung, ausgemustert, verschrottet"""
        ),
        "ignore": ("ignored",),
    },
    default="failed",
    aliases=spellings("event type, событие, тип события, вид события, Ereignis, Ereignisart"),
    codes=spellings(
        """notifictn type, notification type, qmart, Meldungsart, вид сообщения, order type, auart,
        Auftragsart, вид заказа, worktype, work order type, wo type, maintenance type, job type,
        вид работ, вид ремонта, тип ремонта, preventive, breakdown"""
    ),
    header_hint=(
        "(?:order|work|job|notif|maint|event|activity|task|wo|repair|service|entry|record)"
        r"\w*(?:type|typ|class|category|kind)$|^(?:type|typ|art|kind|category|action|activity|"
        "тип|вид|действие|операция|aktion|vorgang|massnahme)$|prevent|correct|planned|scheduled|"
        "^(?:is)?(?:fail(?:ed|ure)|breakdown)(?:flag|ind|indicator)?$|план|geplant|"
        "(?:вид|тип)(?:работ|ремонт|заказ|заявк|обслуж|то)|(?:wartungs|instandhaltungs|leistungs)art"
    ),
    value_hint=r"[pz]m\d\d|pm|cm|em|pdm|prevent.*|correct.*|(?:un)?planned|inspection|ппр|wartung",
)

EVENTS = Kind(
    name="events",
    row="A line of a failure log or a work order",
    fields=(
        _ASSET,
        Field(
            "at",
            "datetime",
            "When it happened",
            required=True,
            aliases=(
                *spellings(
                    """event date, event time, date of event, дата события, Ereignisdatum,
                    malfunct start + start malfn (T), malfunction start, malfunction start date,
                    ausvn + auztv, Störungsbeginn, начало неисправности, faildate, failure date,
                    date of failure, failed on, failed at, failure time, дата отказа, Ausfalldatum,
                    occurred at, occurred on"""
                ),
                *_DATE,
                *spellings(
                    """start, start date, start time, начало, дата начала, Beginn, reportdate,
                    reported date, date reported, reported on, notif date + notif time,
                    notification date, дата сообщения, Meldungsdatum, actual start, actstart,
                    actual finish, actfinish, bas start date, basic start date, Eckstarttermin,
                    when, time, время, Zeit"""
                ),
            ),
        ),
        _EVENT,
        Field(
            "position",
            "label",
            "The place on the machine that holds one part at a time",
            aliases=(*POSITION, *spellings("component, part, узел, деталь, Bauteil, Komponente")),
        ),
        Field("cohort", "label", "The set of parts expected to last alike", aliases=COHORT),
        Field("mode", "label", "How the part failed", aliases=MODE),
        Field(
            "event_id",
            "text",
            "The number of the notification or order",
            aliases=spellings(
                """siteid + wonum, notification, notification no, notification number, qmnum,
                Meldungsnummer, Meldung, сообщение, номер сообщения, order, order no, order number,
                order id, aufnr, Auftrag, Auftragsnummer, заказ, номер заказа, work order,
                work order no, work order number, work order id, wo, wo id, wo no, wo number"""
            ),
        ),
        Field(
            "downtime_h",
            "number",
            "Hours for which the machine stood",
            at_least=0,
            lenient=True,
            in_hours=True,
            aliases=spellings(
                """downtime {unit}, downtime in {unit}, {unit} down, breakdown dur,
                breakdown duration, простой {unit}, время простоя {unit}, Ausfalldauer,
                Ausfallzeit {unit}, Stillstand {unit}, Stillstandszeit {unit}"""
            ),
        ),
        Field(
            "cost",
            "number",
            "What it cost",
            lenient=True,
            aliases=spellings(
                """costs, total act costs, total actual costs, actual cost, total cost,
                acttotalcost, repair cost, стоимость, затраты, Kosten, Istkosten, Gesamtkosten"""
            ),
        ),
    ),
    dated_by="at",
    identity=("event_id", "log"),
    order=("asset", "position", "cohort", "log"),
    ignored=("event", "ignore"),
    rules=tuple(
        Rule(when={header: pattern}, set={"event": "ignore"})
        for headers, pattern in (
            ("ISTASK", "^(?:1|y|yes|true)$"),
            (
                "STATUS, Order status, WO status, Статус",
                "^(?:can|cancell?ed|storniert|отмен[её]но?|аннулировано?)$",
            ),
            ("System status, Системный статус", r"\b(?:DLFL|DLT|LÖVM|МТКУ)\b"),
        )
        for header in spellings(headers)
    ),
)

ASSETS = Kind(
    name="assets",
    row="A machine",
    fields=(
        _ASSET,
        Field(
            "type",
            "label",
            "The type of machine",
            aliases=spellings(
                """asset type, equipment type, machine type, object type, тип, тип оборудования,
                вид оборудования, Typ, Anlagentyp, Maschinentyp, Objektart"""
            ),
        ),
        Field(
            "area",
            "label",
            "The part of the plant",
            aliases=spellings(
                """plant area, plant section, shop, department, цех, участок, Bereich,
                Betriebsbereich, Abteilung"""
            ),
        ),
        Field(
            "hours_per_day",
            "number",
            "Operating hours a day",
            above=0,
            at_most=24,
            aliases=spellings(
                """hours/day, h/day, h/d, hours a day, daily hours, operating hours per day,
                часов в сутки, часов в день, ч/сут, Stunden pro Tag, Stunden/Tag, h/Tag,
                Betriebsstunden pro Tag"""
            ),
        ),
        Field(
            "criticality",
            "word",
            "How much a failure matters, with A the worst",
            # The same letters typed on a Russian keyboard.
            words={"A": ("А",), "B": ("В",), "C": ("С",)},
            aliases=spellings(
                "abc, abc indic, abc indicator, критичность, Kritikalität, ABC-Kennz*"
            ),
        ),
    ),
    identity=("asset",),
)

METERS = Kind(
    name="meters",
    row="A reading of a machine's counter",
    fields=(
        _ASSET,
        Field(
            "at",
            "datetime",
            "When it was read",
            required=True,
            aliases=(
                *spellings("reading date, read on, read at, дата показания, Ablesedatum"),
                *_DATE,
                "time",
            ),
        ),
        Field(
            "reading",
            "number",
            "What the counter showed",
            required=True,
            with_unit=True,
            at_least=0,
            aliases=spellings(
                """meter reading, counter reading, meter, counter, {unit} meter, odometer,
                показание, показания, показание счётчика, показания счётчика, счётчик, наработка,
                пробег, Zählerstand, Zähler, {unit}stand, {unit}zähler"""
            ),
        ),
    ),
    dated_by="at",
)

KINDS: tuple[Kind, ...] = (EVENTS, ASSETS, METERS)
