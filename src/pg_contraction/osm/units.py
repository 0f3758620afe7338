"""Reads the numbers in tags. Each function gives None for a text that it cannot read."""

import re
from collections.abc import Mapping

NUMBER = r"([0-9]{1,6}(?:[.,][0-9]{1,9})?)"
MILE = 1.609344
KM_PER_HOUR = {"": 1, "km/h": 1, "kmh": 1, "kph": 1, "mph": MILE, "knots": 1.852}
METRES = {"": 1, "m": 1, "cm": 0.01, "ft": 0.3048, "'": 0.3048}
TONNES = {"": 1, "t": 1, "kg": 0.001, "st": 0.90718474, "lt": 1.0160469, "lbs": 0.00045359237}
COUNTRIES_WITH_MILES = ("GB", "UK", "US")


def speed(text: str, words: Mapping[str, float]) -> float | None:
    """Returns the km/h of a `maxspeed`, such as 50, 30 mph, DE:urban or DE:zone:30."""
    country, _, word = text.rpartition(":")
    if zone := re.fullmatch(r"(?:([A-Z]{2})\S*?:)?zone:?([0-9]{1,3})", text):
        return int(zone[2]) * (MILE if zone[1] in COUNTRIES_WITH_MILES else 1) or None
    if text in words or (country and word in words):
        return words.get(text, words.get(word)) or None
    return _with_unit(text, KM_PER_HOUR)


def height(text: str) -> float | None:
    """Returns the metres of a `maxheight`, such as 3.5, 3,5 m or 12'6"."""
    if feet := re.fullmatch(rf"{NUMBER} ?' ?{NUMBER} ?(?:\"|'')?", text):
        return round(_number(feet[1]) * 0.3048 + _number(feet[2]) * 0.0254, 6) or None
    return _with_unit(text, METRES)


def weight(text: str) -> float | None:
    """Returns the tonnes of a `maxweight`, such as 7.5, 3500 kg or 10 st."""
    return _with_unit(text, TONNES)


def duration(text: str) -> float | None:
    """Returns the seconds of a `duration`, which is mm, hh:mm or hh:mm:ss, or as in PT1H30M."""
    number = "([0-9]{1,5})"
    found = (
        re.fullmatch(rf"(){number}()", text)
        or re.fullmatch(rf"{number}:{number}(?::{number})?", text)
        or re.fullmatch(rf"PT(?:{number}H)?(?:{number}M)?(?:{number}S)?", text)
    )
    if not found:
        return None
    hours, minutes, seconds = (int(part or 0) for part in found.groups())
    return 3600 * hours + 60 * minutes + seconds or None


def _with_unit(text: str, units: Mapping[str, float]) -> float | None:
    found = re.fullmatch(rf"{NUMBER} ?(\S*)", text.lower())
    if not found or found[2] not in units:
        return None
    return round(_number(found[1]) * units[found[2]], 6) or None


def _number(text: str) -> float:
    return float(text.replace(",", "."))
