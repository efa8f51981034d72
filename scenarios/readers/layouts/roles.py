"""What a place is for, told from the words that a file uses: operations, actions and kinds."""

from __future__ import annotations

import re
import unicodedata
from enum import Flag, auto
from functools import lru_cache


class Role(Flag):
    """What vehicles do at a place. A place can have several roles."""

    NONE = 0
    PICK = auto()
    DROP = auto()
    CHARGE = auto()
    PARK = auto()
    STATION = auto()  # vehicles call there, but the file does not say for what
    HANDLE = PICK | DROP


# Each is matched at the start of a word, so "discharge" is no "charge", and "download" no "load".
_PREFIX = "(?:start|begin|do|auto|fast|quick|battery|opportunity)*"
_WORDS = {
    Role.PICK: r"load|pick|collect|fetch|inbound|"
    r"belad|aufn[ae]hm|abhol|chargement|.*(取货|装货|上料|取料)",
    Role.DROP: r"unload|offload|drop|deliver|put|place$|deposit|d[ie]scharg|d[eé]charg|outbound|"
    r"entlad|abgabe|abgeb|ableg|absetz|.*(放货|卸货|下料|放料)",
    Role.CHARGE: r"(re)?charg(e(?!ment|back)|ing)|auflad|ladestation|ladeplatz|.*充电",
    Role.PARK: r"park|.*停车",
}
_PATTERNS = {role: re.compile(f"{_PREFIX}(?:{words})") for role, words in _WORDS.items()}
_NEGATION = re.compile(r"stop|end|finish|finished|abort|cancel|no|not|non|停止.*|结束.*")
_AND = re.compile(r"[/,;+&|]|\b(?:and|or|und)\b", re.IGNORECASE)


def words_of(text: str) -> list[str]:
    """`startCharging`, `START_CHARGING` and `Start charging` all have the same two."""
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", text)).casefold()
    return re.findall(
        r"[^\W\d_]+", re.sub(r"\b(un|off|dis|de|re)[-_ ]+(?=load|charg)", r"\1", parted)
    )


@lru_cache(maxsize=4096)
def roles_in(text: str) -> Role:
    """Of an operation such as `Unload cargo`, or of several, such as `pick/drop`."""
    found = Role.NONE
    for part in _AND.split(text[:200]):
        words = words_of(part)
        if words and _NEGATION.fullmatch(words[0]):
            continue
        roles = Role.NONE
        for word in words:
            if word in ("load", "loads") and roles and "unload" not in words:
                continue  # the noun, as in "drop load"
            for role, pattern in _PATTERNS.items():
                roles |= role if pattern.match(word) else Role.NONE
        # "Load battery" charges it, and "discharge battery" delivers nothing.
        if any(word.startswith(("batter", "akku")) for word in words):
            is_charging = roles & (Role.PICK | Role.CHARGE) or "laden" in words
            roles = Role.CHARGE if is_charging else Role.NONE
        found |= roles
    return found


def kind_for(roles: Role) -> str | None:
    """Any node can be an order's end, but only a `charger` charges, so charging comes first."""
    if roles & Role.CHARGE:
        return "charger"
    if roles & Role.HANDLE:
        return "station"
    return "parking" if roles & Role.PARK else "station" if roles else None
