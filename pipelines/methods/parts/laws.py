"""Other life laws beside Weibull, fitted by maximum likelihood with censoring and late entry, and compared by AIC.

DN is the inverse Gaussian law with mean μ and variation v; DM is the Birnbaum–Saunders law with median μ.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from pipelines.errors import RefusalError
from pipelines.messages import Message
from pipelines.methods.lifedata import Floats, LifeData
from pipelines.methods.parts.fit import fit_weibull, weibayes

_LOG_ROOT_2PI = 0.5 * np.log(2 * np.pi)
_Curve = Callable[[Floats, float, float], Floats]


def _log_phi(z: Floats) -> Floats:
    return np.asarray(-(z**2) / 2 - _LOG_ROOT_2PI)


def _diffusion_z(time: Floats, centre: float, spread: float) -> Floats:
    return np.asarray((time - centre) / (spread * np.sqrt(centre * time)))


def _dn_log_survival(time: Floats, mean: float, variation: float) -> Floats:
    first = special.log_ndtr(-_diffusion_z(time, mean, variation))
    second = 2 / variation**2 + special.log_ndtr(-(time + mean) / (variation * np.sqrt(mean * time)))
    return np.asarray(first + np.log(-np.expm1(second - first)))


@dataclass(frozen=True)
class Family:
    """A law by its log-density and log-survival at (time, centre, spread)."""

    log_density: _Curve
    log_survival: _Curve


FAMILIES = {
    "lognormal": Family(
        lambda t, median, sigma: _log_phi(np.log(t / median) / sigma) - np.log(sigma * t),
        lambda t, median, sigma: special.log_ndtr(-np.log(t / median) / sigma),
    ),
    "normal": Family(
        lambda t, mean, sigma: _log_phi((t - mean) / sigma) - np.log(sigma),
        lambda t, mean, sigma: special.log_ndtr((mean - t) / sigma),
    ),
    "dn": Family(
        lambda t, mean, v: _log_phi(_diffusion_z(t, mean, v)) + np.log(np.sqrt(mean) / (v * t**1.5)),
        _dn_log_survival,
    ),
    "dm": Family(
        lambda t, mu, v: _log_phi(_diffusion_z(t, mu, v)) + np.log((t + mu) / (2 * v * np.sqrt(mu) * t**1.5)),
        lambda t, mu, v: special.log_ndtr(-_diffusion_z(t, mu, v)),
    ),
}
LAWS = ("weibull", "exponential", *FAMILIES)


@dataclass(frozen=True)
class LawFit:
    """`centre` is the scale, mean or median, and `spread` the shape, σ or v. The exponential law has no spread."""

    law: str
    centre: float
    spread: float | None
    log_likelihood: float

    @property
    def aic(self) -> float:
        return 2 * (1 if self.spread is None else 2) - 2 * self.log_likelihood

    def survival(self, time: Floats) -> Floats:
        if self.law in FAMILIES and self.spread is not None:
            with np.errstate(divide="ignore"):
                return np.exp(FAMILIES[self.law].log_survival(time, self.centre, self.spread))
        return np.asarray(np.exp(-((time / self.centre) ** (self.spread or 1))))


def fit_law(law: str, data: LifeData) -> LawFit:
    if not data.failures:
        raise RefusalError("fit.no_failures", units=data.units)
    if law == "weibull":
        fit = fit_weibull(data)
        return LawFit(law, fit.scale, fit.shape, fit.log_likelihood)
    if law == "exponential":
        constant = weibayes(data, 1)
        return LawFit(law, float(constant.scale), None, constant.log_likelihood(data))
    return _fit_family(law, data)


def compare_laws(data: LifeData) -> tuple[list[LawFit], dict[str, Message]]:
    """The laws that have a maximum, best first, and why the others have none."""
    fits, refused = [], {}
    for law in LAWS:
        try:
            fits.append(fit_law(law, data))
        except RefusalError as refusal:
            refused[law] = refusal.message
    return sorted(fits, key=lambda fit: fit.aic), refused


def _fit_family(law: str, data: LifeData) -> LawFit:
    """A simplex search in the logarithms of both parameters, from the best point of a coarse grid.

    Heavy censoring makes a long flat ridge on which a search can stop early, so the answer is kept only if the
    likelihood is lower a long step further along the ridge on either side.
    """
    family, time = FAMILIES[law], data.time / data.oldest
    net_censored = np.where(time > 0, data.censored - data.entered, 0)
    fails, stays = data.failed > 0, net_censored != 0
    failure_time, failed, other_time, others = time[fails], data.failed[fails], time[stays], net_censored[stays]
    start, end = data.intervals.start / data.oldest, data.intervals.end / data.oldest

    def loss(log_centre: float, log_spread: float) -> float:
        with np.errstate(all="ignore"):
            centre, spread = np.exp([log_centre, log_spread])
            total = failed @ family.log_density(failure_time, centre, spread)
            total += others @ family.log_survival(other_time, centre, spread)
            if data.has_intervals:
                before = np.where(start > 0, family.log_survival(start, centre, spread), 0)
                total += data.intervals.count @ np.log(-np.expm1(family.log_survival(end, centre, spread) - before))
        return float(-total / data.failures) if np.isfinite(total) else 1e300

    first = min(
        ((c, s) for c in (-3, -1, -0.3, 0.3, 1, 2.5, 5) for s in (-3, -1.5, -0.5, 0.5, 1.5)), key=lambda p: loss(*p)
    )
    simplex = np.array(first) + np.array([[0, 0], [0.4, 0], [0, 0.4]])
    options = {"xatol": 1e-8, "fatol": 1e-12, "maxiter": 600, "initial_simplex": simplex}
    best = optimize.minimize(lambda point: loss(*point), first, method="Nelder-Mead", options=options)
    if not best.success or np.abs(best.x).max() > 14 or _is_on_a_slope(loss, best.x, best.fun):
        raise RefusalError("fit.no_maximum")
    centre, spread = np.exp(best.x)
    log_likelihood = -data.failures * best.fun - data.failed.sum() * np.log(data.oldest)
    spread *= data.oldest if law == "normal" else 1
    return LawFit(law, float(centre * data.oldest), float(spread), float(log_likelihood))


def _is_on_a_slope(loss: Callable[[float, float], float], point: Floats, least: float) -> bool:
    def along_ridge(log_centre: float) -> float:
        span = (point[1] - 2, point[1] + 2)
        return float(optimize.minimize_scalar(lambda spread: loss(log_centre, spread), bounds=span).fun)

    return min(along_ridge(point[0] - 1), along_ridge(point[0] + 1)) < least + 1e-8
