import numpy as np
import openpyxl
import pytest

import reassess as ra


def read(tmp_path, text, **options):
    path = tmp_path / "table.csv"
    path.write_text(text, encoding="utf-8")
    return ra.read_table(path, **options)


@pytest.mark.parametrize("seed", range(60))
def test_a_table_reads_back_however_it_was_saved(tmp_path, seed):
    rng = np.random.default_rng(seed)
    values = rng.normal(0, 10.0 ** rng.integers(0, 5), (rng.integers(2, 9), 2)).round(2)
    delimiter, decimal = [(",", "."), (";", ","), (";", "."), ("\t", "."), ("\t", ",")][seed % 5]
    encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
    minus = "−" if encoding != "cp1252" and rng.random() < 0.5 else "-"
    header = [["Côre", "fc (MPa)", "load (kN)"]]
    if rng.random() < 0.5:
        header = [["Côre", "fc", "load"], ["", "MPa", "[kN]"]]
    title = [["Cores, east wing"], []] * rng.integers(2)
    footer = [[], ["Mean", "1", "2"], ["Tested in May 2024"]] * rng.integers(2)
    path = tmp_path / "table"
    if seed % 6 == 0:
        book = openpyxl.Workbook()
        for row in title + header + [[f"C{i}", *row] for i, row in enumerate(values)] + footer:
            book.active.append(row)
        book.save(path)
    else:
        body = [
            [f"C{i}", *(f"{x:.2f}".replace(".", decimal).replace("-", minus) for x in row)]
            for i, row in enumerate(values)
        ]
        lines = [delimiter.join(row) for row in title + header + body + footer]
        path.write_bytes(rng.choice(["\n", "\r\n", "\r"]).join(lines).encode(encoding))
    frame = ra.read_table(path)
    assert list(frame.columns) == ["Côre", "fc (MPa)", "load (kN)"]
    assert frame.iloc[:, 1:].to_numpy() == pytest.approx(values)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("fc\n31,5\n28,25\n", [31.5, 28.25]),
        ("fc\n31\n28,5\n", [31, 28.5]),
        ('id,fc\na,"1,234.5"\nb,7\n', [1234.5, 7]),
        ("id;fc\na;1.234,5\nb;2.000\n", [1234.5, 2000]),
        ("sep=;\nid;fc\na;1 234,5\n", [1234.5]),
        ("Span;3600\nid;fc\na;1\nb;2\n", [1, 2]),
        ('ref,fc\n"A; B; C",1\n"D; E; F",2\n', [1, 2]),
        ("id,fc,\na,1,\nid,fc,\nb,2,\n", [1, 2]),
    ],
)
def test_awkward_tables(tmp_path, text, values):
    assert read(tmp_path, text)["fc"].tolist() == values


@pytest.mark.parametrize("cell", ["n/a", "<5", "#DIV/0!", "broken"])
@pytest.mark.parametrize("row", [2, 3, 4])
@pytest.mark.parametrize("label", ["", "core,"])
def test_a_cell_without_a_number_is_reported_with_its_row(tmp_path, cell, row, label):
    cells = ["fc", "31", "32"]
    cells.insert(row - 1, cell)
    with pytest.warns(ra.ReassessWarning, match=f"row {row}"):
        frame = read(tmp_path, "\n".join(label + text for text in cells))
    assert frame["fc"].isna().tolist() == [line == row for line in (2, 3, 4)]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "no row of names"),
        ("1,2\n3,4\n", "no row of names"),
        ("id,fc\na,31,5\nb,28,5\n", "more cells"),
        ("id\tfc\na\t1,234\nb\t2,500\n", "decimal mark or a thousands separator"),
    ],
)
def test_doubtful_tables_are_refused(tmp_path, text, cause):
    with pytest.raises(ra.InputError, match=cause):
        read(tmp_path, text)


def test_a_unit_may_stand_in_the_name_and_under_it(tmp_path):
    assert list(read(tmp_path, "depth (mm),fc\nmm,MPa\n5,31\n9,28\n")) == ["depth (mm)", "fc (MPa)"]


def test_the_decimal_mark_can_be_given(tmp_path):
    assert read(tmp_path, "id\tfc\na\t1,234\n", decimal=",")["fc"][0] == 1.234
