"""What is known about one country, with the file that each figure came from."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


@dataclass(frozen=True)
class Origin:
    """`vintage` is the last year in a WHO file, a UN revision or a paper's year; None if it is not stated."""

    publisher: str
    files: tuple[str, ...]
    vintage: int | None
    item: str = ""

    def __str__(self) -> str:
        vintage = "vintage not stated" if self.vintage is None else f"vintage {self.vintage}"
        return ", ".join(filter(None, [self.publisher, " + ".join(self.files), self.item, vintage]))


@dataclass(frozen=True, eq=False)
class Series:
    """Values by rising calendar year, without blank years. Bounds are NaN where none is given.

    A value holds for the middle of its year, `year + 0.5`. The period 1950-1955 has the year 1952.5.
    """

    years: Array
    values: Array
    low: Array
    high: Array
    origin: Origin

    def at(self, year: float) -> float:
        """Interpolated between years, and level beyond them."""
        return float(np.interp(year, self.years, self.values))


@dataclass(frozen=True, eq=False)
class ByAge:
    """`values[year, age]`, with years as in Series. `ages` are where the bands start; the last is open."""

    years: Array
    ages: Array
    values: Array
    origin: Origin

    def at(self, year: float) -> Array:
        """Interpolated between years, and level beyond them."""
        return np.array([np.interp(year, self.years, column) for column in self.values.T])


@dataclass(frozen=True, eq=False)
class Contacts:
    """`matrix[i, j]` is the contacts a day that one person of band i has with people of band j."""

    ages: Array
    matrix: Array
    origin: Origin


@dataclass(frozen=True)
class Burden:
    """WHO's estimates. Rates are per 100,000 people a year, and shares are fractions."""

    incidence: Series
    population: Series | None
    incidence_with_hiv: Series | None
    hiv_share: Series | None
    mortality: Series | None
    mortality_without_hiv: Series | None
    mortality_with_hiv: Series | None
    case_fatality: Series | None


@dataclass(frozen=True)
class Notifications:
    """New and relapse cases a year; the share of new pulmonary ones confirmed; ART among those with HIV."""

    cases: Series
    confirmed_share: Series | None
    art_share: Series | None


@dataclass(frozen=True)
class Outcomes:
    """Fractions of the cohort that began treatment in each year."""

    success: Series
    died: Series | None
    success_with_hiv: Series | None
    success_resistant: Series | None
    died_resistant: Series | None


@dataclass(frozen=True)
class Resistance:
    """Rifampicin resistance: fractions of new and of previously treated cases, and incident cases a year."""

    share_new: Series | None
    share_retreated: Series | None
    cases: Series | None


@dataclass(frozen=True)
class Expenditure:
    """US dollars of each year, without zeros: drugs for one patient, and the programme's yearly spending."""

    first_line_drugs: Series | None
    second_line_drugs: Series | None
    preventive_drugs: Series | None
    laboratory: Series | None
    total: Series | None


@dataclass(frozen=True)
class CountryData:
    """Everything found for a country. `notes` are for the user: what was chosen, assumed or passed over."""

    iso3: str
    name: str
    code: int | None
    vintage: int
    burden: Burden
    population: ByAge  # persons
    births: Series | None  # persons a year
    death_rates: ByAge | None  # per person-year
    life_expectancy: ByAge | None  # years left at each exact age
    notifications: Notifications | None
    outcomes: Outcomes | None
    resistance: Resistance | None
    cases_by_age: ByAge | None  # incident cases, in the finest bands that do not overlap
    child_cases: Series | None  # incident cases under 15
    expenditure: Expenditure | None
    bcg_coverage: Series | None  # fraction of infants
    contacts: Contacts | None
    hiv_incidence: Series | None  # per person-year
    hiv_prevalence: Series | None  # fraction
    art_coverage: Series | None  # fraction
    notes: tuple[str, ...]


def series(
    years: Array, values: Array, origin: Origin, bounds: tuple[Array, Array] | None = None
) -> Series | None:
    """The years that have a value, in order; None if there are none."""
    low, high = bounds or (np.full(len(years), np.nan),) * 2
    keep = [index for index in np.argsort(years) if np.isfinite(values[index])]
    return Series(years[keep], values[keep], low[keep], high[keep], origin) if keep else None
