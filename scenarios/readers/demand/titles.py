"""What the columns of logs and charts are called, in English, in German and in SAP's tables.

Every pattern here is for a title in its `bare` form: letters and digits, in lower case.
"""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cache
from typing import Literal


def _places(*words: str) -> str:
    nouns = "", "node", "location", "loc", "station", "point", "id", "name", "dock", "bin"
    return " ".join(word + noun for word in words for noun in nouns)


FROM = _places("from", "source", "src", "origin", "pickup", "pick") + " startnode von quelle"
TO = _places("to", "destination", "dest", "dst", "target", "dropoff", "drop") + " endnode nach ziel"

_PLACE = (
    r"(?:stor(?:age)?|lager)?(?:node|location|locator|loc|station|point|pos|position|dock|bin|type|"
    r"area|zone|place|address|dept|department|workcent(?:er|re)|subinventory|platz|pl?|plat?|ort|"
    r"typ|stelle|punkt|bahnhof|bereich|knoten|adresse|abteilung)?(?:id|name|code|no|nr)?"
)
_RARER_ENDS = {
    "from": re.compile(
        rf"(?:from|source|srce?|origin|pickup|pick|start|von|quell|quelle|abhol|aufnahme){_PLACE}"
        rf"|{_PLACE}(?:from|von)|vlpla|vltyp|herkunft|abholung|sender"
    ),
    "to": re.compile(
        rf"(?:to|destination|dest|dst|target|dropoff|drop|delivery|deliverto|end|goal|sink|transfer"
        rf"|nach|ziel|senke|abgabe|liefer){_PLACE}|{_PLACE}(?:to|nach)|nlpla|nltyp|empfänger|receiver"
    ),
}

TimeKey = Literal["time", "due", "cancel_at"]
Part = Literal["date", "time", ""]
NEUTRAL, _STARTED, UNKNOWN = 1, 3, 9  # ranks of a release's title, where 0 is the surest


@dataclass(frozen=True)
class TimeTitle:
    """A title as an event and a part: `Created On` is the date of the event `created`."""

    event: str
    part: Part = ""
    key: TimeKey | None = None  # what the event is to an order
    rank: int = UNKNOWN


_EVENTS: list[tuple[str, TimeKey | None, int, str]] = [
    ("created", "time", 0, "creat(?:ed?|ion)|erstell(?:t|ung)?|angelegt|anlage|erfass(?:t|ung)?"),
    ("created", "time", 0, "erzeug(?:t|ung)|erst"),
    ("released", "time", 0, "released?|freigabe|freigegeben"),
    ("requested", "time", 0, "request(?:ed)?|call(?:ed)?|anforderung|angefordert|(?:ab)?ruf"),
    ("ordered", "time", 0, "order(?:ed)?|auftrag|beauftragt"),
    (
        "entered",
        "time",
        2,
        "entered|entry|submit(?:ted)?|issued?|received|insert(?:ed)?|add(?:ed)?",
    ),
    ("", "time", NEUTRAL, "|event|log"),
    ("entered", "time", 2, "(?:en)?queued|eingang|eingegangen"),
    ("posted", "time", 2, "post(?:ed|ing)|buchung|gebucht|transaction|trx|txn|shift|schicht"),
    ("started", "time", _STARTED, "(?:actual)?(?:start(?:ed)?|beginn?)|gestartet"),
    ("arrived", "time", _STARTED, "arrival"),
    ("due", "due", 0, "due|dueby|deadline"),
    ("wanted", "due", 1, "fällig(?:keit)?|faellig(?:keit)?|(?:liefer|soll|end)?termin|frist"),
    ("wanted", "due", 1, "need(?:ed)?by|requiredby|deliverby|latestdelivery|spätestens"),
    ("cancelled", "cancel_at", 0, "cancel(?:l?ed|lation)?"),
    ("withdrawn", "cancel_at", 1, "storn(?:o|iert|ierung)|abbruch|abgebrochen|aborted|withdrawn"),
    ("withdrawn", "cancel_at", 1, "deleted|voided|gelöscht"),
    (
        "ended",
        None,
        UNKNOWN,
        "end(?:ed|e)?|finish(?:ed)?|complet(?:ed|ion)|confirm(?:ed|ation)|deliver(?:ed|y)|done|"
        "closed|(?:be)?endet|fertig|erledigt|quit(?:tiert?|tierung)?|abgeschlossen|conf|quitt|"
        "(?:last)?(?:updated?|changed?|modified)|geändert|änderung",
    ),
]
_SAP = {
    **dict.fromkeys(("bdatu", "erdat"), "createddate"),
    **dict.fromkeys(("bzeit", "erzet"), "createdtime"),
    **{"qdatu": "confirmeddate", "qzeit": "confirmedtime", "t": "time"},
}
_DATE = "date|datum|dat|day|tag|dt|on|am"
_TIME = "(?:date|datum)(?:and|und)?(?:time|(?:uhr)?zeit)|timestamp|timeofday|time|(?:uhr)?zeit"
_TIME += "|zeitstempel|zeitpunkt|dttm|ts|at|um"
_OWNER = "(?:(?:transport|transfer|warehouse)?(?:order|task|job|mission|auftrags?)|transport|t[ao])"
# Alone, these name something else, such as an order's number.
_NOT_ALONE = re.compile(
    f"|{_OWNER}|call|request|anlage|(?:ab)?ruf|event|log|at|on|am|um|dt|"
    "posting|buchung|transaction|trx|txn|shifts?|schicht"
)
_OTHER_EVENT = re.compile(
    r"(.+?)(?:(date|datum|(?<=ed)on|(?<=t)am)|timestamp|(?:date)?time|(?:uhr)?zeit|(?<=ed)at|(?<=t)um)"
)


@cache
def _title_of(event: str) -> re.Pattern[str]:
    """As in `Date created`, `Task created on` and `Erstellungszeit`."""
    return re.compile(
        rf"(?:(?P<time1>time|zeit)|(?P<date1>date|datum))??(?:of|der)?{_OWNER}??(?P<event>{event})s??"
        rf"(?:(?:on|at|am|um)??(?:(?P<time2>{_TIME})|(?P<date2>{_DATE})))?(?:utc|local)?"
    )


def time_title(name: str) -> TimeTitle:
    name = _SAP.get(name, name)[:100]
    for event, key, rank, pattern in _EVENTS if name.isalpha() else ():
        if (match := _title_of(pattern).fullmatch(name)) and not _NOT_ALONE.fullmatch(name):
            is_time, is_date = (match[f"{it}1"] or match[f"{it}2"] for it in ("time", "date"))
            part: Part = "time" if is_time else "date" if is_date else ""
            # An order's or a request's date is often the day that it is wanted for.
            if part == "date" and event in ("ordered", "requested"):
                rank = 2
            return TimeTitle(event, part, key, rank)
    if other := _OTHER_EVENT.fullmatch(name):
        return TimeTitle(other[1], "date" if other[2] else "time")
    return TimeTitle(name)


def rarer_end(name: str) -> str | None:
    return next((key for key, pattern in _RARER_ENDS.items() if pattern.fullmatch(name)), None)


BARE_CLOCK = re.compile(r"(?:time|(?:uhr)?zeit)\d?")  # a spreadsheet numbers a repeated title
LONGER_THAN_DAYS = re.compile("month|monat|(?:calendar)?week|(?:kalender)?woche|kw|cw|wk")
QUANTITY = "quantity qty units pieces pcs amount count menge anzahl"
_CARRIER = "pallet|palette|load|tote|bin|container|carrier|cart|behälter|ladungsträger|gitterbox"
_UNIT_LOAD = "hu|handlingunit|su|storageunit|storunit|le|lagereinheit|ladeeinheit|lhm"
_NUMBER = "(?:id|no|nr|num|number|nummer|barcode)"
COUNT_OF_LOADS = re.compile(
    rf"(?:noof|numberof|num|anzahl|anz|qty)(?:{_CARRIER}|{_UNIT_LOAD})[sn]?"
    rf"|(?:{_CARRIER}|{_UNIT_LOAD})n?(?:count|qty|anzahl)|pallets|paletten|loads|ladeeinheiten"
)
LOAD_ID = re.compile(
    rf"(?:source|src|from|dest|destination|to|von|nach|quell|ziel)?(?:(?:{_UNIT_LOAD}|lpn|sscc|nve|"
    rf"licen[cs]eplate){_NUMBER}?|(?:pallet|paletten?|tote|carrier|behälter|ladungsträger){_NUMBER})"
    r"|[vn]lenr|lenum|[vn]lenum|exidv|huident"
)
# A `Load ID` may be a lorry's, with several pallets, and a `Pallet` may be a type.
MAYBE_LOAD_ID = re.compile(rf"(?:{_CARRIER}){_NUMBER}?")
UNIT = re.compile(
    "(?:base|qty|quantity|alt|transaction|primary)?(?:uom|units?|unitofmeasure)(?:code)?"
    "|(?:basis)?(?:mengen)?einheit|[ab]?me|meins|altme|bun|aun|um"
)
STATUS = re.compile(
    r"(?!stock|bestand|batter|load|pallet|material|vehicle|robot|fahrzeug|q[acs]|qualit|inspect)"
    r".*(?:status|state|zustand)(?:text|name|code|id|desc|description|cd)?|event|ereignis|result|"
    r"outcome|(?:to|ta)?stat|sts|status(?:of|de[rs])?(?:lager|warehouse|transport)?"
    r"(?:aufgabe|auftrags?|task|order|job|mission)"
)
EWM_STATUS = re.compile("(?:warehousetask|wt|lb)status|status(?:der)?lageraufgabe|tostat")
CANCEL_REASON = re.compile(
    "(?:cancel(?:l?ed|lation)?|abort)reason(?:code)?|(?:storno|stornierungs|abbruch)grund"
)
KIND_OF_JOB = re.compile(
    "(?:order|job|task|mission|transport|trip|move|auftrags?|fahrt)?(?:type?|kind|art|category)"
    "|mission(?:name)?|operation|activity"
)
CANCELLED_FLAG = re.compile(
    "(?:is)?(?:cancel(?:l?ed)?|deleted|void(?:ed)?|storno|storniert|gelöscht|lösch)"
    "(?:flag|ind|indicator|kz|kennzeichen)?|lvorm|loekz"
)
ORDER_NUMBER = re.compile(
    rf"(?:transport|transfer)?(?:order|job|task|mission|auftrags?|transport|ta)(?:{_NUMBER}|name)?"
    "|id|name|tanum"
)
