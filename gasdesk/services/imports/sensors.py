"""Which of Home Assistant's sensors is the gas meter."""

import re
from collections.abc import Sequence

from gasdesk.base.problems import refusal
from gasdesk.base.words import Msg, fold

_GAS = re.compile(r"ga[sz]|gazu|gazo(?:mierz|w)\w*|gas(?:meter|zaehler|zahler)\w*")
_OTHER = re.compile(
    r"cost|koszt\w*|price|cena|kwh|energ\w+|power|moc|water|wod\w+|prad\w*|temp\w*|battery|bateri\w+|flow|przeplyw\w*"
)


def _has(words: re.Pattern[str], sensor: str) -> bool:
    return any(map(words.fullmatch, re.findall("[a-z]+", fold(sensor))))


def gas_sensor(sensors: Sequence[str], said: str) -> str:
    """By whole words of its name, so that `magazyn` is not `gaz`. Otherwise the user is asked."""
    likely = sensors if len(sensors) == 1 else [sensor for sensor in sensors if _has(_GAS, sensor)]
    chosen = said or (likely[0] if len(likely) == 1 and not _has(_OTHER, likely[0]) else "")
    if chosen not in sensors:
        text = Msg("Say which sensor is the gas meter: {known}.", known=list(sensors))
        raise refusal("sensor", text, missing=True, detail=list(sensors))
    return chosen
