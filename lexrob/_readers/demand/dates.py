"""Scenarios from a column of dates: the hour, the weekday or the month, as written."""

import datetime
import re
from contextlib import suppress

import numpy as np

from lexrob._base.arrays import Ints
from lexrob._base.errors import some
from lexrob._base.spelling import option
from lexrob._readers.tables.table import Table

_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
PERIOD_NAMES = {
    "hour": tuple(f"h{hour:02}" for hour in range(24)),
    "weekday": ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"),
    "month": _MONTHS,
}

_TIME = re.compile(
    r"(?:^|[ T_])(?P<hour>\d{1,2})(?::[0-5]\d(?::[0-6]\d(?:[.,]\d++)?)?|(?= ?[ap]\.?m))"
    r"(?: ?(?P<half>[ap])\.?m\.?)?(?: ?(?P<zone>Z|UTC|GMT|[+-]\d\d(?::?\d\d)?))?$",
    re.IGNORECASE,
)
_NUMERIC = re.compile(r"(\d{1,4})[-/.] ?(\d{1,2})[-/.] ?(\d{1,4})\.?")
_COMPACT = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)")
_MONTH = rf"(?P<month>{'|'.join(_MONTHS)})[a-z]{{0,6}}\.?"
_DAY, _YEAR = r"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?", r"(?P<year>\d{4}|\d\d)"
_SPELT = [
    re.compile(rf"(?:[a-z]{{3,9}},? )?{first}[ /-]?{second},?[ /-]?{_YEAR}", re.I | re.ASCII)
    for first, second in ((_DAY, _MONTH), (_MONTH, _DAY))
]
_NO_TIME = 24
_UTC = ("Z", "UTC", "GMT", "+00", "+00:00", "+0000")


def date_column(table: Table, period: str) -> int:
    """Return the only column that holds dates, or times of day if the period is the hour."""
    top = table.take(np.arange(min(len(table), 20)))
    found = [
        column
        for column in range(len(table.names))
        if any(_tells(cell, period) for cell in top.texts(column))
    ]
    if len(found) == 1:
        return found[0]
    kind = "times of day" if period == "hour" else "dates"
    names = [table.names[column] for column in found] or table.names
    raise table.error(
        f"{option('period', period)} needs one column of {kind}, and there are "
        f"{len(found) or 'none'} among {some(names, 30)}. Name it with {option('group_by')}"
    )


def periods(table: Table, column: int, period: str, order: str | None) -> Ints:
    """Return each row's position in ``PERIOD_NAMES[period]``."""
    cells = table.texts(column)
    times = filter(None, map(_TIME.search, cells[:100]))
    if any((time["zone"] or "").upper() in _UTC for time in times):
        table.note("the times are in UTC, and were not made local")
    if period == "hour":
        return _hours(table, column, cells)
    distinct: dict[str, str] = {}
    days = [distinct.setdefault(day, day) for day in map(_day, cells)]
    readings = {
        one: {day: _period(_date(day, one), period) for day in distinct}
        for one in ([order] if order else ["dmy", "mdy", "ymd"])
    }
    sound = {one: values for one, values in readings.items() if -1 not in values.values()}
    if not sound:
        best = min(readings.values(), key=lambda values: list(values.values()).count(-1))
        _refuse(table, column, [best[day] for day in days].index(-1), "a date like 2024-03-31")
    first, *others = sound.values()
    for day in (day for day in first if any(other[day] != first[day] for other in others)):
        options = " or ".join(option("date_order", one) for one in sound)
        cause = f"{day!r} can be read as more than one date. Say which with {options}"
        table.refuse(days.index(day), column, cause)
    return np.array([first[day] for day in days], np.int64)


def _hours(table: Table, column: int, cells: list[str]) -> Ints:
    hours = np.fromiter(map(_hour, cells), np.int64, len(cells))
    untimed = hours == _NO_TIME
    if hours.min() < 0 or untimed.all():
        _refuse(table, column, int(hours.argmin()), "a time like 2024-03-31 17:45")
    if untimed.any():  # spreadsheets leave midnight out
        place = table.where(int(untimed.argmax()), column)
        table.notes.append(f"{place}: a date without a time counts as midnight")
    return np.where(untimed, 0, hours)


def _hour(cell: str) -> int:
    time = _TIME.search(cell)
    if time is None:
        return _NO_TIME if _is_date(cell) else -1
    hour = int(time["hour"])
    if time["half"]:
        return hour % 12 + 12 * (time["half"] in "pP") if hour <= 12 else -1
    return hour if hour < 24 else -1


def _day(cell: str) -> str:
    time = _TIME.search(cell)
    return cell[: time.start()].rstrip(", ") if time else cell


def _tells(cell: str, period: str) -> bool:
    return bool(_TIME.search(cell)) if period == "hour" else _is_date(_day(cell))


def _is_date(day: str) -> bool:
    return any(_date(day, order) for order in ("dmy", "mdy", "ymd"))


def _date(day: str, order: str) -> datetime.date | None:
    """Read a date. ``order`` matters only where neither the year nor the month stands out."""
    with suppress(ValueError):
        if parts := _NUMERIC.fullmatch(day) or _COMPACT.fullmatch(day):
            field = dict(zip("ymd" if len(parts[1]) == 4 else order, parts.groups(), strict=True))
            return datetime.date(_year(field["y"]), int(field["m"]), int(field["d"]))
        if parts := _SPELT[0].fullmatch(day) or _SPELT[1].fullmatch(day):
            month = _MONTHS.index(parts["month"].title()) + 1
            return datetime.date(_year(parts["year"]), month, int(parts["day"]))
    return None


def _year(digits: str) -> int:
    """Return a year, or 0, which no date has. Two digits mean 1969 to 2068, as in POSIX."""
    if len(digits) == 2:
        return int(digits) + (2000 if int(digits) < 69 else 1900)
    return int(digits) if len(digits) == 4 else 0


def _period(date: datetime.date | None, period: str) -> int:
    if date is None:
        return -1
    return date.weekday() if period == "weekday" else date.month - 1


def _refuse(table: Table, column: int, row: int, expected: str) -> None:
    cell = table.texts(column)[row]
    cause = f"{cell[:60]!r} is not {expected}" if cell else "the cell is blank"
    if re.fullmatch(r"\d{5}(?:[.,]\d+)?", cell):
        cause += ". If it is a spreadsheet's serial number, format the column as dates"
    table.refuse(row, column, cause)
