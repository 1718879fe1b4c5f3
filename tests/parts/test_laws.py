import numpy as np
import pytest
from pytest import approx
from scipy import stats

from pipelines.methods.lifedata import LifeData
from pipelines.methods.parts.laws import compare_laws, fit_law

PEERS = {
    "exponential": lambda centre, _: stats.expon(scale=centre),
    "weibull": lambda centre, spread: stats.weibull_min(spread, scale=centre),
    "lognormal": lambda centre, spread: stats.lognorm(spread, scale=centre),
    "normal": stats.norm,
    "dn": lambda centre, spread: stats.invgauss(spread**2, scale=centre / spread**2),
    "dm": lambda centre, spread: stats.fatiguelife(spread, scale=centre),
}


@pytest.mark.parametrize("law", PEERS)
def test_each_law_is_at_the_maximum_of_scipys_likelihood(law):
    random = np.random.default_rng(4)
    life, entry = 100 * random.weibull(2.5, 300), random.choice([0, 20], 300)
    life, entry = life[life > entry], entry[life > entry]
    time, is_failed = np.minimum(life, 80), life <= 80

    def log_likelihood(centre, spread):
        peer = PEERS[law](centre, spread)
        return (
            peer.logpdf(time[is_failed]).sum() + peer.logsf(time[~is_failed]).sum() - peer.logsf(entry[entry > 0]).sum()
        )

    fit = fit_law(law, LifeData.of(time, is_failed, 1, entry))
    assert fit.log_likelihood == approx(log_likelihood(fit.centre, fit.spread))
    assert fit.survival(np.array([50.0])) == approx(PEERS[law](fit.centre, fit.spread).sf(50))
    for centre, spread in [(1.001, 1), (0.999, 1), (1.001, 1.001), (0.999, 0.999), (1.001, 0.999)]:
        assert log_likelihood(fit.centre * centre, (fit.spread or 1) * spread) < fit.log_likelihood


def test_a_law_with_no_maximum_does_not_stop_the_rest():
    fits, refused = compare_laws(LifeData.of([410, 520, 640, 700], [0, 0, 0, 1]))
    assert [(fit.law, fit.centre) for fit in fits] == [("exponential", approx(2270))]
    assert set(refused) == set(PEERS) - {"exponential"}
