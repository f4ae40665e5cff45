"""Do other webs support a web's links more than they would if it were random but for its degrees?

The web under test is rewired, and the others stay as they are. Under the null it is then one more of its
rewirings, whatever the others have in common. Rewiring the others would count related webs as independent.
"""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from ..core.arrays import Floats, Ints, ratio
from ..store.link_tests import Tested
from .rewired_support import Supported

_EQUAL = 1e-7  # scores this close differ by the error of the fit


def judged(versions: Iterable[Supported]) -> Tested:
    """Set a web, which comes first, against its rewirings."""
    from scipy.stats import false_discovery_control

    real, *rewired = versions
    observed, pooled = scores(real), np.sort(np.concatenate([scores(each) for each in rewired]))
    as_high = len(pooled) - np.searchsorted(pooled, observed - _EQUAL)
    p = (1 + as_high) / (1 + len(pooled))
    null_support = sum(_at_ends(each.links, each.support, real.links) for each in rewired) / (
        2 * len(rewired)
    )
    return Tested(
        means=np.array([each.excess.mean() for each in (real, *rewired)]),
        null_support=np.asarray(null_support),
        p_value=p,
        q_value=false_discovery_control(p) if len(p) > 1 else p,
        score=np.round(observed, 9) + 0.0,
    )


def scores(web: Supported) -> Floats:
    """A shared link mostly lies among other shared links, so its species' links count as well."""
    return web.excess + _at_ends(web.links, web.excess, web.links)


def _at_ends(links: Ints, values: Floats, wanted: Ints) -> Floats:
    """For each wanted link, the mean value of its resource's links plus that of its consumer's."""
    resource, consumer = (ratio(np.bincount(end, values), np.bincount(end)) for end in links.T)
    return resource[wanted[:, 0]] + consumer[wanted[:, 1]]


def whole_web(means: Floats) -> dict[str, float]:
    """A row of the web test, from the mean excess support of the web and then of each rewiring."""
    observed, draws = means[0], means[1:]
    varies = np.ptp(draws) > _EQUAL
    p = (1 + (draws >= observed - _EQUAL).sum()) / len(means)
    return {
        "excess_support": np.round(observed, 9) + 0.0,
        "null_mean": np.round(draws.mean(), 9) + 0.0,
        "z": (observed - draws.mean()) / draws.std(ddof=1) if varies else np.nan,
        "p_value": np.nan if np.isnan(observed) else p,
    }
