"""The fib Model Code 2010's properties of concrete from its mean strength, for whole arrays."""

import numpy as np

from reassess.types import Array, Value

# The code's formulas jump at 50 MPa. Read from a table they are continuous, as searches need.
STRENGTHS = np.concatenate([np.arange(0.5, 128, 0.125), np.arange(128, 400.0)])
#: The strain at the peak in per mille, by the characteristic strength (Table 5.1-8).
PEAK_STRAINS = {
    12: 1.9, 16: 2.0, 20: 2.1, 25: 2.2, 30: 2.3, 35: 2.3, 40: 2.4, 45: 2.5, 50: 2.6, 55: 2.6,
    60: 2.7, 70: 2.7, 80: 2.8, 90: 2.9, 100: 3.0, 120: 3.0,
}  # fmt: skip


def _formulas(fc: Array) -> dict[str, Array]:
    fck = np.maximum(fc - 8, fc / 3)  # the code's margin of 8 MPa cannot hold near zero
    # The parabola-rectangle law is entered with the strength as it is.
    high, grade = fc > 50, np.clip(fc, 50, 90)
    falling = ((90 - grade) / 100) ** 4
    return {
        "modulus": 21_500 * (fc / 10) ** (1 / 3),  # eq. 5.1-21, with quartzite
        "tensile_strength": np.where(  # eq. 5.1-3
            fck <= 50, 0.3 * fck ** (2 / 3), 2.12 * np.log(1 + 0.1 * (fck + 8))
        ),
        "fracture_energy": 73 * fc**0.18 / 1000,  # eq. 5.1-9
        "peak_strain": np.interp(fck, list(PEAK_STRAINS), list(PEAK_STRAINS.values())) / 1000,
        "crushing_strain": np.minimum(  # EN 1992-1-1, Table 3.1
            2.8 + 27 * (np.maximum(98 - fc, 0) / 100) ** 4, 3.5
        )
        / 1000,
        # Section 7.2.3.1.5 and Table 7.2-1
        "parabola_strain": (2 + 0.085 * (grade - 50) ** 0.53) / 1000,
        "parabola_limit": np.where(high, 2.6 + 35 * falling, 3.5) / 1000,
        "parabola_power": np.where(high, 1.4 + 23.4 * falling, 2.0),
    }


TABLES = _formulas(STRENGTHS)


def from_strength(name: str, fc: Value, given: Value | None = None) -> Value:
    """Return the concrete's property `name` in N, mm and MPa from `fc`, unless it is `given`."""
    return np.interp(fc, STRENGTHS, TABLES[name]) if given is None else given


def creep_coefficient(fc: Value, thickness: Value, humidity: float = 0.5, age: float = 28) -> Value:
    """Return the final creep coefficient under a load from an `age` in days (EN 1992-1-1, B.2).

    `thickness` is twice the section's area over its perimeter, in mm.
    """
    strong = np.minimum(35 / fc, 1)
    by_drying = (1 + strong**0.7 * (1 - humidity) / (0.1 * thickness ** (1 / 3))) * strong**0.2
    return np.asarray(by_drying * 16.8 / np.sqrt(fc) / (0.1 + age**0.2))
