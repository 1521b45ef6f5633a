"""The ground whose light each PFT catches: under its crowns, in the understorey, and beside them."""

import numpy as np

from dgvm_engine.numerics.arrays import Floats, Records, ratio, row_sum


def lit_ground(canopy: Floats, crowns: Floats, traits: Records) -> Floats:
    """The share of the land (pft, cell) whose light each PFT catches, and so on which it makes its carbon.

    Trees share the ground under all their `canopy`. A m² of their `crowns` that is seen from above has a
    claim of 1, one in the layer beneath has `shade_yield`, one in the next the square of that, and so on.

    >>> traits = np.rec.fromarrays([[1, 1], [0.25, 0.25]], names="is_tree,shade_yield")
    >>> lit_ground(np.array([[1.0], [0.0]]), np.array([[1.0], [1.0]]), traits).ravel().round(9)
    array([0.8, 0.2])
    """
    is_tree, beneath = traits["is_tree"][:, None], traits["shade_yield"][:, None]
    seen, hidden = canopy * is_tree, np.maximum(crowns - canopy, 0.0) * is_tree
    depth = np.maximum(ratio(row_sum(hidden), row_sum(seen)), 1.0)
    claims = seen + hidden * beneath * (1.0 - beneath**depth) / ((1.0 - beneath) * depth)
    return np.where(is_tree, claims * ratio(row_sum(seen), row_sum(claims)), canopy)


def into_the_gaps(lit: Floats, tree_cover: Floats, traits: Records, spread: Floats) -> Floats:
    """The `lit` ground (pft, cell) where a lone tree takes `spread` (cell) times the ground of its crown.

    Trees in a dry climate are squat and wide, and root far into the gaps. Under a `tree_cover` T, the other
    plants keep (1 − T)^spread of the ground.

    >>> traits = np.rec.fromarrays([[1, 0]], names="is_tree")
    >>> into_the_gaps(np.array([[0.5], [0.5]]), np.array([0.5]), traits, np.array([2.0])).ravel()
    array([0.75, 0.25])
    """
    gaps = np.maximum(1.0 - tree_cover, 0.0)
    kept = gaps ** (spread - 1.0)
    gained = np.clip(ratio(1.0 - gaps * kept, tree_cover), 1.0, spread)
    return lit * np.where(traits["is_tree"][:, None], gained, kept)
