"""The buckling of an I-section's plates, by EN 1993-1-1 and EN 1993-1-5 at second hand."""

import numpy as np

from reassess.mechanics.section import Shape
from reassess.types import Value

#: The largest width over thickness of a flange's outstand at 235 MPa: that of class 2. Where studs
#: hold the flange against a slab it can buckle only one way, and we assume the limit of class 3.
FREE_OUTSTAND, HELD_OUTSTAND = 10, 14


def shear_buckling(profile: Shape, fy: Value, stiffener_spacing: Value = np.inf) -> Value:
    """Return the shear in N that buckles the web, with no help from the flanges.

    That is EN 1993-1-5, 5.2 and 5.3, for a web with stiffeners at its supports that are not rigid.
    """
    top, bottom, thickness = profile.rectangles()[0]
    squareness = ((bottom - top) / stiffener_spacing) ** 2
    k_tau = np.maximum(5.34 + 4 * squareness, 4 + 5.34 * squareness)
    slenderness = (bottom - top) / (37.4 * thickness * np.sqrt(235 / fy * k_tau))
    return np.asarray(0.83 / slenderness * (bottom - top) * thickness * fy / np.sqrt(3))


def buckling_plates(profile: Shape, fy: float, slab_force: float) -> list[str]:
    """Return the plates of one profile that buckle before it is plastic (EN 1993-1-1, Table 5.2).

    The slab takes `slab_force` in N off the profile's compression.
    """
    (top, bottom, web), (_, flange, width), _ = np.array(profile.rectangles(), dtype=float)
    pressed, epsilon = (float(profile.area) - slab_force / fy) / 2, np.sqrt(235 / fy)
    share = min((pressed - flange * width) / ((bottom - top) * web), 1)
    usage = share / 41.5 if share <= 0.5 else (13 * share - 1) / 456
    outstand = (width - web) / 2 / flange / (HELD_OUTSTAND if slab_force else FREE_OUTSTAND)
    ratios = {"top flange": outstand * (pressed > 1e-6), "web": usage * (bottom - top) / web}
    return [plate for plate, ratio in ratios.items() if ratio > epsilon]
