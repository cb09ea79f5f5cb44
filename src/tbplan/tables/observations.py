"""A target's table: a value for each year, perhaps with its uncertainty."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from types import MappingProxyType

from tbplan.errors import InputError, Place, suggest
from tbplan.tables import columns
from tbplan.tables.grid import Grid, as_text
from tbplan.tables.labels import Labels, fold, refuse_date, stem
from tbplan.tables.layout import read_table
from tbplan.tables.numbers import as_year, is_number
from tbplan.tables.table import Table

_INTERVAL = r"(?:95%?|ci|ui|cri|bound|limit|estimate|[_.()])*"
ROLES = {
    "low": rf"{_INTERVAL}(?:low|lo|lower|lwr|lb|lcl|lci|min|minimum|[qp]?2\.5%?){_INTERVAL}",
    "high": rf"{_INTERVAL}(?:high|hi|upper|upr|ub|ucl|uci|max|maximum|[qp]?97\.5%?){_INTERVAL}",
    "sd": r"\(?(?:sd|se|std|stdev|stderr|sigma|(?:std[_.]?|standard_)(?:dev|deviation|err|error))\)?",
    "trials": r"\(?(?:trials|n|sample_size|denominator|tested|number_tested)\)?",
}
ESTIMATES = ("observed", "estimate", "best", "best_estimate", "point_estimate", "central", "mean", "median")


@dataclass(frozen=True)
class Observation:
    time: float
    value: float
    low: float | None
    high: float | None
    sd: float | None
    trials: float | None
    place: Place


def read_observations(
    path: Path,
    *,
    sheet: str | None = None,
    column: str | None = None,
    name: str = "",
    where: Mapping[str, str] = MappingProxyType({}),
) -> list[Observation]:
    """The observations of the target `name`, earliest first. `where` maps strata to the labels wanted."""
    table = read_table(path, _score, sheet=sheet, name=name, labels=list(where.values()))
    table, across = _select(table, where)
    time = table.find(*columns.TIME)
    years = columns.year_columns(table, table.headings)
    if years and (time is None or not table.has_numbers(time)):
        table, time = _turned(table, years, [column or name, *across]), 0
    if time is None:
        raise table.error("There is no column of years.", "Add one called 'year', or put years as headings.")
    free = [own for own in table.headings if own != time]
    table = columns.of_quantity(table, [column or name], free)
    if column is not None and table.find(column) is None and _names_rows(table, column):
        column = None
    value = _value_column(table, free, column, name, across)
    extras = _uncertainty(table, [own for own in free if own != value], value)
    return _observations(table, time, value, extras)


def _score(texts: list[str]) -> float:
    filled = [text for text in texts if text]
    if not any(map(is_number, filled)) and len(filled) > 1 and any(stem(t) in columns.TIME for t in filled):
        return 3
    return min(sum(as_year(text) is not None for text in filled), 2) if columns.year_headings(texts) else 0


def _names_rows(table: Table, name: str) -> bool:
    column = table.find(*columns.QUANTITY)
    return column is not None and [fold(text) for text in table.distinct(column)][:1] == [fold(name)]


def _select(table: Table, where: Mapping[str, str]) -> tuple[Table, list[str]]:
    """The rows with the labels wanted, and those labels that no column holds, which may be headings."""
    across = []
    for stratum, label in where.items():
        wanted = Labels([label])
        column = table.find(stratum)
        if column is None and not is_number(label):
            holding = [own for own in table.headings if any(map(wanted.find, table.distinct(own)))]
            column = holding[0] if len(holding) == 1 else None
        if column is None:
            across.append(label)
            continue
        texts = table.texts(column)
        for row, text in zip(table.rows, texts, strict=True):
            refuse_date(text, table.place(row, column))
            if not text:
                wanted.need(text, f"a label of {stratum}", table.place(row, column))
        rows = [row for row, text in zip(table.rows, texts, strict=True) if wanted.find(text)]
        if not rows:
            raise table.error(f"No row has the {stratum} '{label}'.", suggest(label, texts), column)
        table = table.only(rows)
    return table, across


@dataclass(frozen=True)
class _TurnedGrid(Grid):
    """A wide table on its side, whose cells still know where they came from."""

    origin: tuple[Table, Sequence[int], Sequence[int]] | None = None

    def place(self, row: int, column: int | None = None) -> Place:
        if self.origin is None:
            return super().place(row, column)
        table, rows, own = self.origin
        return table.place(rows[column or 0], own[row])


def _turned(table: Table, years: Mapping[int, float], wanted: Sequence[str]) -> Table:
    """Years as headings become a column of years, and the rows' names become headings."""
    naming = [own for own in table.headings if own not in years and not table.has_numbers(own)]
    names = {fold(name) for name in wanted if name}
    for own in naming:
        # Where one column names the quantity and another the statistic, the first picks the rows.
        rows = [row for row, text in zip(table.rows, table.texts(own), strict=True) if fold(text) in names]
        table = table.only(rows) if len(rows) > 1 else table
    held = {own: set(map(fold, table.distinct(own))) for own in naming}
    telling = max(naming, key=lambda own: (len(held[own]), len(names & held[own])), default=None)
    headings = ["year", *([""] * len(table.rows) if telling is None else table.texts(telling))]
    cells = [[year, *table.cells(own)] for own, year in years.items()]
    grid = table.grid
    origin = table, [table.header, *table.rows], [telling or 0, *years]
    turned = _TurnedGrid(grid.file, [[*headings], *cells], (), grid.sheet, grid.delimiter, origin)
    return Table(turned, 0, dict(enumerate(headings)), range(1, len(cells) + 1))


def _role(heading: str, owner: str = "") -> str | None:
    """What a heading such as `low`, or `incidence_low` of the `owner` incidence, holds."""
    own = re.escape(owner)
    for role, pattern in ROLES.items():
        pattern = rf"{own}[_.]?{pattern}|{pattern}[_.]?{own}" if owner else pattern
        if re.fullmatch(pattern, fold(heading)[:200]) or re.fullmatch(pattern, stem(heading)):
            return role
    return None


def _quantities(table: Table, free: Sequence[int]) -> list[int]:
    """The columns that are not another's uncertainty."""
    owners = ["", *(stem(table.headings[own]) for own in free)]
    return [own for own in free if not any(_role(table.headings[own], owner) for owner in owners)]


def _value_column(table: Table, free: list[int], column: str | None, name: str, across: list[str]) -> int:
    if across:
        label = "_".join(across)
        joined = [text for own in (column or name, "value") for text in (f"{own}_{label}", f"{own}[{label}]")]
        explicit = column is not None and table.find(column) is not None
        if (
            not explicit
            and (found := table.find(*joined, *([] if column else [label]), among=free)) is not None
        ):
            return found
    if column is not None:
        return columns.value_column(table, free, column, name)
    among = _quantities(table, free) or [own for own in free if fold(table.headings[own]) == "n"]
    if table.find(*columns.VALUE, name, among=among) is None:
        among = [own for own in among if stem(table.headings[own]) in ESTIMATES] or among
    return columns.value_column(table, among, None, name)


def _uncertainty(table: Table, free: list[int], value: int) -> dict[str, int]:
    """The columns that hold the value's bounds, standard deviation and trials."""
    heading = table.headings[value]
    rivals = [
        own for own in columns.value_candidates(table, _quantities(table, [*free, value])) if own != value
    ]
    found: dict[str, int] = {}
    for owner in (stem(heading), ""):
        settled = set(found)
        for own in free:
            role = _role(table.headings[own], owner)
            if role is None or role in settled:
                continue
            between = [rival for rival in rivals if value < rival < own or (own < value and rival < value)]
            if not owner and between and stem(heading) not in (*columns.VALUE, *ESTIMATES):
                raise table.error(
                    f"'{table.headings[own]}' could belong to '{heading}' or to another column.",
                    f"Put its owner in the heading, as in '{table.headings[between[-1]]}_{role}'.",
                    own,
                )
            if role in found:
                both = f"'{table.headings[found[role]]}' and '{table.headings[own]}'"
                raise table.error(f"Both {both} give the {role}.", "Rename or remove one.", own)
            found[role] = own
    return found


def _observations(table: Table, time: int, value: int, extras: dict[str, int]) -> list[Observation]:
    table.numbers([value, *extras.values()])  # Refuses a decimal mark that changes between these columns.
    alike = {"value": value} | {role: own for role, own in extras.items() if role != "trials"}
    series = dict(zip(alike, columns.read_numbers(table, list(alike.values())).T.tolist(), strict=True))
    if "trials" in extras:
        series["trials"] = table.numbers([extras["trials"]])[:, 0].tolist()
    found: dict[float, Observation] = {}
    for index, (row, year) in enumerate(zip(table.rows, columns.read_keys(table, time), strict=True)):
        given = {role: own[index] for role, own in series.items() if not math.isnan(own[index])}
        if not given:
            continue
        place = table.place(row, value)
        if year in found:
            raise InputError(
                f"A second value is given for {year:g}; the first is in cell {found[year].place.cell}.",
                "Keep one, or say which stratum the target is for.",
                place,
            )
        if "value" not in given:
            mend = f"Give the value, or clear its {' and '.join(given)} too."
            raise InputError(f"The value for {year:g} is blank.", mend, place)
        if not given.get("low", -math.inf) <= given["value"] <= given.get("high", math.inf):
            shown = as_text(table.grid.rows[row][value])
            raise InputError(
                f"{shown} lies outside its own interval.", "Check the value, low and high.", place
            )
        low, high, sd, trials = map(given.get, ROLES)
        found[year] = Observation(year, given["value"], low, high, sd, trials, place)
    if not found:
        raise table.error(f"No value is given under '{table.headings[value]}'.", "Add at least one.", value)
    return [found[year] for year in sorted(found)]
