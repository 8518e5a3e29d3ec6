import numpy as np
import pytest

import reassess as ra
from reassess.files.curves import envelope


def backbone(deflection):
    return 100 * np.tanh(deflection / 10)


@pytest.mark.parametrize("seed", range(20))
def test_a_loggers_record_gives_the_first_loading(seed):
    rng = np.random.default_rng(seed)
    rising = np.linspace(0, 20, rng.integers(30, 3000))
    deflection, load = [], []
    for part in np.array_split(rising, rng.integers(1, 5)):
        loop = np.array([0.8, 0.1, 0.7]) * backbone(part[-1])
        deflection += [*part, part[-1], *(part[-1] - (backbone(part[-1]) - loop) / 10)]
        load += [*backbone(part), backbone(part[-1]), *loop]
    signs, offset = rng.choice([-1, 1], (2, 1)), [[rng.normal(0, 5)], [0]]
    along, found = envelope(signs * np.array([[*deflection, 25], [*load, 60]]) + offset)
    assert along[-1] == pytest.approx(20)
    assert (np.diff(along) > 0).all()
    assert found == pytest.approx(backbone(along), abs=0.05)


def test_creep_while_unloaded_is_no_part_of_the_curve():
    record = np.array([[0, 1, 2, 2.1, 2.2, 3, 4], [0, 10, 20, 19, 17, 25, 30]])
    assert envelope(record)[1].tolist() == [10, 20, 19, 25, 30]


def test_an_unclear_offset_is_asked_about():
    record = np.array([[30, 31, 32, 33], [5, 15, 25, 35.0]])
    with pytest.raises(ra.InputError, match="zero: true"):
        envelope(record)
    assert envelope(record, zero=True).tolist() == [[1, 2, 3], [10, 20, 30]]


@pytest.mark.parametrize(
    "record", [[[0, 1], [0, 1]], [[0, 1, 2], [4, 4, 4]], [[0, 1, 2], [0, 9, 1]]]
)
def test_what_is_no_curve_is_refused(record):
    with pytest.raises(ra.InputError):
        envelope(np.array(record, dtype=float))
