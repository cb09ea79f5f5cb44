import numpy as np
import pytest

from tbplan.errors import InputError
from tbplan.sources import ages
from tbplan.sources.data import ByAge, Contacts, Origin

ORIGIN = Origin("test", (), None)


def by_age(starts, *rows):
    return ByAge(2000.0 + np.arange(len(rows)), np.array(starts, float), np.array(rows, float), ORIGIN)


PEOPLE = by_age([0, 5, 10], [100, 300, 600])


def test_a_band_that_is_cut_shares_its_people_evenly():
    assert ages.reband_population(PEOPLE, [0, 7]).values.tolist() == [[220, 780]]


def test_rates_are_weighted_by_each_years_population():
    rates = by_age([0, 1, 5, 10], *[[0.05, 0.01, 0.002, 0.02]] * 2)
    people = by_age([0, 5, 10], [100, 300, 600], [100, 0, 0])
    # Deaths under 10 in the first year: 20 x 0.05 + 80 x 0.01 + 300 x 0.002 = 2.4.
    expected = [[2.4 / 400, 0.02], [1.8 / 100, 0.02]]
    assert ages.reband_rates(rates, people, [0, 10]).values == pytest.approx(np.array(expected))


def test_life_expectancy_is_that_of_the_people_in_the_band():
    left = ages.reband_life_expectancy(by_age([0, 5, 10], [60, 56, 52]), PEOPLE, [0, 10])
    assert left.values[0] == pytest.approx([(100 * 58 + 300 * 54) / 400, 52])


def test_contacts_by_hand():
    contacts = Contacts(np.array([0.0, 5, 10]), np.array([[1.0, 3, 6], [1, 2, 4], [2, 1, 5]]), ORIGIN)
    # Under-tens report 1,800 contacts with the rest, who report 1,800 with them.
    expected = [[1300 / 400, 1800 / 400], [1800 / 600, 5]]
    assert ages.reband_contacts(contacts, PEOPLE, [0, 10], 2000).matrix == pytest.approx(np.array(expected))


@pytest.mark.parametrize("starts", [[0], [0, 5, 15, 65], [0, 2, 18, 80]])
def test_contacts_become_reciprocal_and_keep_their_total(starts):
    random = np.random.default_rng(1)
    people = by_age(range(0, 101, 5), random.uniform(1, 9, 21))
    contacts = Contacts(np.arange(0.0, 80, 5), random.uniform(0, 2, (16, 16)), ORIGIN)
    matrix = ages.reband_contacts(contacts, people, starts, 2000).matrix
    meetings = ages.reband_population(people, starts).values.T * matrix
    sizes = np.append(people.values[0, :15], people.values[0, 15:].sum())
    assert meetings == pytest.approx(meetings.T)
    assert meetings.sum() == pytest.approx((sizes @ contacts.matrix).sum())


@pytest.mark.parametrize("starts", [[], [5, 10], [0, 5, 5], [0, 20]])
def test_bands_that_cannot_be_filled_are_refused(starts):
    with pytest.raises(InputError):
        ages.reband_population(PEOPLE, starts)
