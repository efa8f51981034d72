import math

import pytest
from scipy import stats

from agvsim.scenarios.format.distributions import Distribution

SIGMA = math.sqrt(math.log(1.25))  # of a lognormal with mean 10 and deviation 5


@pytest.mark.parametrize(
    ("kind", "values", "reference"),
    [
        ("uniform", (2, 6), stats.uniform(2, 4)),
        ("triangular", (2, 3, 10), stats.triang(1 / 8, 2, 8)),
        ("triangular", (2, 2, 10), stats.triang(0, 2, 8)),
        ("exponential", (7,), stats.expon(0, 7)),
        ("lognormal", (10, 5), stats.lognorm(SIGMA, 0, 10 / math.sqrt(1.25))),
        ("choice", (1, 2, 3), stats.randint(1, 4)),
    ],
)
def test_quantiles_and_means_agree_with_scipy(kind, values, reference):
    drawn, shares = Distribution(kind, values), [0.001, 0.1, 0.5, 0.77, 0.999]
    assert [drawn.at(share) for share in shares] == pytest.approx(reference.ppf(shares))
    assert drawn.mean == pytest.approx(reference.mean())


def test_a_drawn_quantity_is_at_least_one():
    assert Distribution("exponential", (2,)).whole_at(0) == 1
