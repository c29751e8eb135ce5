"""Student's t quantile, which every interval needs. Importing scipy's takes longer than most runs."""

import math
from statistics import NormalDist

import numpy as np

_MOST_STEPS = 100


def two_sided_quantile(confidence: float, freedom: int) -> float:
    """The t for which P(|T| < t) = `confidence`, where T has ν = `freedom` degrees of freedom.

    With t = √ν tan θ and r = ν mod 2, that probability is a finite sum (Abramowitz and Stegun, 26.7.3-4):

        A(θ) = s (r θ + sin θ Σ a_k cos^(2k + r) θ),  over 0 ≤ k < ⌊ν/2⌋,

    where a_0 = 1, a_k = a_(k-1) (2k - 1 + r) / (2k + r), and s is 2/π for odd ν and 1 for even. Its slope is
    proportional to cos^(ν-1) θ, so A is concave, and Newton's method climbs to the root from any point below
    it, such as the normal law's quantile.
    """
    odd = freedom % 2
    powers = np.arange(odd, freedom - 1, 2)
    coefficients = np.cumprod(np.where(powers > 1, 1 - 1 / np.maximum(powers, 1), 1.0))
    scale = 2 / math.pi if odd else 1.0
    steepest = 2 / math.sqrt(math.pi) * math.exp(math.lgamma((freedom + 1) / 2) - math.lgamma(freedom / 2))
    angle = math.atan(-NormalDist().inv_cdf((1 - confidence) / 2) / math.sqrt(freedom))
    for _ in range(_MOST_STEPS):
        log_cosine = -math.log1p(math.tan(angle) ** 2) / 2
        series = float((coefficients * np.exp(powers * log_cosine)).sum())
        shortfall = confidence - scale * (odd * angle + math.sin(angle) * series)
        if shortfall <= 1e-15 * confidence:
            break
        angle += shortfall / (steepest * math.exp((freedom - 1) * log_cosine))
    return math.sqrt(freedom) * math.tan(angle)
