import math

import pytest

from reassess.book.scoreboard import Standing, compare, status, study_values
from reassess.book.scoreboard.layouts import key_of
from reassess.report.values import Values


@pytest.mark.parametrize(
    ("kind", "published", "tolerance", "computed", "expected"),
    [
        ("exact", "100", "", 100.9, "reproduced"),
        ("exact", "100", "", 101.1, "differing"),
        ("exact", "0.03", "", 0.0283, "reproduced"),
        ("exact", "0.030", "", 0.0283, "differing"),
        ("exact", "100", "", math.nan, "differing"),
        ("erratum", "7.07", "", 42.4, "erratum"),
        ("model", "29.0", "3.5", 26, "within model tolerance"),
        ("model", "29.0", "3.5", 25, "differing"),
        ("assumed", "3.55", "", 3.72, "under assumptions"),
        ("assumed", "3.55", "", 3.92, "differing"),
        ("assumed", "", "", 3.72, "not comparable"),
        ("fitted", "3.07", "", 3.07, "fitted"),
        ("reported", "just above 1", "", 1.1, "not comparable"),
        ("unreproducible", "4.17", "", math.nan, "not reproducible"),
    ],
)
def test_status(kind, published, tolerance, computed, expected):
    assert status(kind, published, tolerance, computed) == expected


def test_drift_names_changed_missing_and_new_values():
    recorded = Values({"same": 1, "moved": 1e-9, "noisy": 1, "gone": 1}, tolerances={"noisy": 0.1})
    now = Values({"same": 1 + 1e-7, "moved": 2e-9, "noisy": 1.05, "new": 1})
    assert [line.split(":")[0] for line in now.drift_from(recorded)] == ["gone", "moved", "new"]


def status_of_table(study, table, **changes):
    values = study_values(study)
    values.values |= changes
    return Standing.of({study: values}).tables.set_index("table")["status"][table]


def test_a_table_is_reproduced_only_if_all_its_numbers_are():
    load, moment = "budget.load.numerical", "budget.moment.numerical"
    assert status_of_table("rc-beam", "3") == "reproduced"
    assert status_of_table("rc-beam", "3", **{load: 1}) == "partly"
    assert status_of_table("rc-beam", "3", **{load: 1, moment: 1}) == "not reproduced"


def test_echoes_and_fits_reproduce_nothing():
    assert status_of_table("composite-beam", "11") == "not reproduced"
    assert status_of_table("composite-beam", "13") == "not reproduced"


def test_nineteen_of_the_beams_updated_means_follow():
    rows = compare("rc-beam", study_values("rc-beam"))
    means = rows[(rows["source"] == "Table 9") & rows["id"].str.endswith(".mean")]
    assert means["status"].value_counts().to_dict() == {"reproduced": 19, "differing": 2}
    assert status_of_table("rc-beam", "9") == "partly"


def test_no_check_can_uphold_what_is_not_testable():
    values = study_values("avellino-frame")
    values.values |= {key: 1.0 for key in values.values if key.startswith("conclusion.")}
    standing = Standing.of({"avellino-frame": values})
    assert set(standing.conclusions["status"]) == {"not testable"}
    assert "0 upheld, 0 partly, 0 not confirmed, 4 not testable" in standing.headline


def test_a_tables_key_has_only_its_own_marks_and_links_its_erratum():
    rows = compare("corroding-slab", study_values("corroding-slab"))
    key = key_of(rows[rows["source"] == "Table 2"])
    assert "(../errata.md#erratum-2)" in key
    assert "≠" not in key
