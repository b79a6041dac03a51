"""What a header may mean, going by its words alone."""

import re
from collections.abc import Iterator, Sequence
from enum import IntEnum
from functools import cache, lru_cache
from typing import NamedTuple

from vrpstudio.formats.text.vocabulary import Words, split_header, terms_of, vocabulary, words_of
from vrpstudio.model import Stop, Vehicle
from vrpstudio.model.fields import FieldType, Unit, specs_of

NAMED_LOAD = re.compile(r"(demand|capacity)_(.+)", re.IGNORECASE)
LONGEST_HEADER = 80
TOLD_BY_ONE_WORD = ("lat", "lon", "demand", "id", "name", "address")
_WORDY = (s.name for s in specs_of(Stop).values() if s.is_text or s.type is FieldType.FLAG)
TEXT_FIELDS = ("id", "name", "kind", *_WORDY)
"""Those of a stop that hold no numbers."""
_LENGTHS, _TIMES = {"kilometres", "metres", "miles"}, {"hours", "minutes", "seconds"}
UNITS = {Unit.LENGTH: _LENGTHS, Unit.PER_LENGTH: _LENGTHS, Unit.TIME: _TIMES, Unit.PER_HOUR: _TIMES}


class Fit(IntEnum):
    EXACT = 0
    PADDED = 1
    """A known phrase, once its filler words are left out."""
    LOOSE = 2
    """Some of its words tell, and others are unknown. The cells have to bear it out."""


class Claim(NamedTuple):
    """A header's claim to be a field."""

    fit: Fit
    rank: int
    """Of the phrase in the vocabulary; 0 is the field's own name."""
    field: str

    @property
    def preference(self) -> tuple[bool, int, Fit]:
        """The lowest is the best."""
        return self.fit == Fit.LOOSE, self.rank, self.fit

    @property
    def is_own_name(self) -> bool:
        return self.fit == Fit.EXACT and not self.rank


def header_terms(header: str) -> Words:
    return terms_of(split_header(header[:LONGEST_HEADER]).words)


def claim_of(header: str) -> Claim | None:
    """The likeliest field. Of an amount and a serial number, the amount matters more."""
    return min(claims_of(header), key=lambda c: (c.fit, c.field == "id", c.rank), default=None)


@lru_cache(maxsize=4096)
def claims_of(header: str) -> tuple[Claim, ...]:
    """Each field of a stop that the header could name."""
    if named := NAMED_LOAD.fullmatch(header):
        return (Claim(Fit.EXACT, 0, f"{named[1].lower()}_{named[2]}"),)
    terms = header_terms(header)
    core = [term for term in terms if term not in vocabulary().filler]
    return (
        _listed("fields", terms, Fit.EXACT)
        or _listed("fields", core, Fit.PADDED)
        or tuple(_loose(terms, split_header(header[:LONGEST_HEADER]).unit))
    )


def is_called_depot(name: str) -> bool:
    """ "Depot", "WH" or "Lager 2", and nothing more."""
    words = words_of(name.rstrip("0123456789"))
    return " ".join(words) in vocabulary().depot


def axis_named(header: str) -> str | None:
    """ "lat" or "lon", whoever's it is: "Pickup latitude"."""
    known, terms = vocabulary().fields, header_terms(header)
    return next((axis for axis in ("lat", "lon") if known[axis].keys() & terms), None)


def mentions_depot(name: str) -> bool:
    """ "Main warehouse", and also "The Home Depot"."""
    return is_called_depot(name) or not vocabulary().depot.isdisjoint(header_terms(name))


def fields_under(headers: Sequence[str], kind: str) -> dict[str, int]:
    """The best column for each field of a `kind` of table that the vocabulary lists."""
    claims = sorted(
        (claim.preference, at, claim.field)
        for at, header in enumerate(headers)
        for claim in _companion_claims(header[:LONGEST_HEADER], kind)
        if _suits_unit(claim.field, header[:LONGEST_HEADER])
    )
    columns: dict[str, int] = {}
    for _, at, field in claims:
        if at not in columns.values():
            columns.setdefault(field, at)
    return columns


def _suits_unit(field: str, header: str) -> bool:
    """ "Cost per hour" is not the cost per km."""
    unit, spec = vocabulary().units.get(split_header(header).unit), specs_of(Vehicle).get(field)
    return not (unit and spec and spec.unit) or unit in UNITS.get(spec.unit, ())


@lru_cache(maxsize=4096)
def _companion_claims(header: str, kind: str) -> tuple[Claim, ...]:
    known, terms = vocabulary(), header_terms(header)
    claims = _listed(kind, terms_of(words_of(header)), Fit.EXACT) or _listed(kind, terms, Fit.EXACT)
    if claims or kind != "fleet":
        return claims
    core = [term for term in terms if term not in known.vehicle]
    if claims := _listed(kind, core, Fit.PADDED):
        return claims
    end = _end_named({*core} or {*terms})
    timed = {*core} & known.time or {*core} <= known.start | known.end
    fits = end and timed and not {*core} & known.other
    return (Claim(Fit.LOOSE, 1, f"shift_{end}"),) if fits else ()


def _listed(kind: str, terms: Sequence[str], fit: Fit) -> tuple[Claim, ...]:
    ranks = _index(kind).get(tuple(sorted(terms)), {})
    return tuple(Claim(fit, rank, field) for field, rank in ranks.items())


@cache
def _index(kind: str) -> dict[Words, dict[str, int]]:
    """The rank of each phrase for each of its fields, whatever the order of its words."""
    known = vocabulary()
    index: dict[Words, dict[str, int]] = {}
    for field, phrases in (known.fields if kind == "fields" else known.tables[kind]).items():
        for text, rank in phrases.items():
            if key := tuple(sorted(terms_of(text.split()))):
                index.setdefault(key, {}).setdefault(field, rank)
    return index


def _end_named(words: set[str]) -> str:
    """ "start" or "end". "Open" also describes a whole span, as in "open until"."""
    known = vocabulary()
    return "end" if words & known.end else "start" if words & known.start else ""


def _loose(terms: Words, unit: str) -> Iterator[Claim]:
    known, words = vocabulary(), set(terms)
    if words & (known.other | known.limit | (known.vehicle - known.start)):
        return
    end = _end_named(words)
    ranks = {
        field: min(found)
        for field in TOLD_BY_ONE_WORD
        if (found := [r for w in words - known.filler if (r := _rank(field, w)) is not None])
    }
    if ranks.keys() & {"lat", "lon"}:
        ranks = {axis: ranks[axis] for axis in ranks.keys() & {"lat", "lon"}}
    elif words & known.time:
        span = "service" if words & known.stay else "window"
        ranks = {f"window_{end}" if end else span: 1}
    elif "demand" in ranks and "id" in ranks:
        del ranks["id" if terms[0] in known.counting else "demand"]
    elif end:  # "Deliver before", but also "Ship-to name": the cells will tell
        ranks[f"window_{end}"] = 2
    if not ranks and known.units.get(unit) == "amount":  # "Waste (kg)"
        ranks["demand"] = len(known.fields["demand"])
    # "Hora de inicio" is no listed phrase, but every word of it is accounted for.
    core = words - known.filler
    plain = core & known.time and core <= known.time | known.start | known.end | known.stay
    for field, rank in ranks.items():
        if plain and field != "window":
            yield Claim(Fit.PADDED, len(known.fields[field]), field)
        else:
            yield Claim(Fit.LOOSE, rank, field)


def _rank(field: str, word: str) -> int | None:
    known = vocabulary()
    return None if len(word) < 2 or word in known.town else known.fields[field].get(word)
