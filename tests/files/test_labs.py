"""Tables as laboratories, loggers and spreadsheets write them. All numbers are made up."""

import re
import warnings
import zipfile

import numpy as np
import openpyxl
import pytest
import xlwt

import reassess as ra
from made_up import drawn, with_file
from reassess.book import case_folder
from reassess.files.units import parse_unit
from scratch import case_of

CORES = [31.2, 28.4, 35.1, 26.9, 33.0, 29.8]
NUMBERED = "core,strength (MPa)\n" + "".join(f"C{i},{x}\n" for i, x in enumerate(CORES, 1))
COUNTED = NUMBERED.replace("C", "")
NAMED = "core,strength (MPa)\nAnna,31.2\nBen,28.4\nMax,35.1\nNora,26.9\nOtto,33.0\nPaul,29.8\n"
BARE = "strength (MPa)\n" + "".join(f"{x}\n" for x in CORES)
DEFLECTIONS = np.linspace(0, 40, 30).round(3)
LOADS = (182 * np.tanh(DEFLECTIONS / 16) / np.tanh(2.5)).round(2)
DEPTHS, CONTENTS = [5, 15, 25, 35, 45, 55], [2.1, 1.55, 0.95, 0.5, 0.28, 0.12]


def surveyed(table, **keys):
    block = with_file(table, **keys) if isinstance(table, str) else {"file": str(table), **keys}
    return case_of(None, study="site-tests", site_tests=block)


def cores(table, **keys):
    return surveyed(table, **keys).site_tests.survey.cores.tolist()


@pytest.mark.parametrize(
    "text",
    [
        NUMBERED + "Avg.,30.7\nSt. dev.,3.0",
        NUMBERED + "x̄,30.7\ns,3.0",
        NUMBERED + "Mean,30.7\nMin,26.9\nCharacteristic value,24.2",
        (NUMBERED + "Mittelwert,30.7\n").translate(str.maketrans(",.", ";,")) + "fck,is;24,2",
        NUMBERED + "\n,30.73",
        NUMBERED + "Najmniejsza,26.9\nŚrednia,30.7\nKwantyl 5%,24.2\nLiczba,6",
        NUMBERED + "平均,31\n变异系数,9.8",
        NUMBERED + "fck,24.2",
        NUMBERED + "Mean,30.7\n10% fractile,26.6",
        NUMBERED + "Mean,30.7\n2%-Wert,24.6",
        NUMBERED + "Frattile 10%,26.6",
        NUMBERED.replace("C4", "Keskiarvo,31.6\nC4") + "Keskiarvo,29.9",
        NUMBERED.replace("C1", "Gemiddelde,30.7\nC1"),
        NUMBERED + "Mean C1-C6,30.7\nfck acc. EN 13791,24.2",
        NUMBERED + "Promedio de 6 testigos,30.7\nRk,24.2",
        NUMBERED + "\nTested by,J. Smith",
        "Client,ACME\nOrder,4711\n\n" + NUMBERED,
        NUMBERED.replace("C4", "Mean,31.5\nfck,24.6\nC4") + "Mean,30.0",
        "zone,core,strength (MPa)\nA,1,31.2\nA,2,28.4\nA,3,35.1\nA,snitt,31.6\n"
        "B,4,26.9\nB,5,33.0\nB,6,29.8\nB,snitt,29.9",
        "no,age,strength (MPa)\n1,2,3\n" + "".join(f"C{x},28,{x}\n" for x in CORES),
        COUNTED + "Medelvärde,30.7",
        NAMED,
        NAMED + "Átlag,30.7\nSzórás,3.02",
        NAMED + "\nOrtalama,30.7",
        BARE + "\n30.7",
        BARE + "30.7\n3.0",
    ],
)
def test_statistics_are_no_specimens_in_any_language(text):
    assert cores(text) == CORES


def test_a_specimen_may_equal_the_mean():
    assert len(cores("core,strength (MPa)\nC1,28.0\nC2,33.0\nC3,26.5\nC4,32.5\nC5,30.0")) == 5


@pytest.mark.parametrize(
    "text", [NUMBERED + ",19.6 MPa", NUMBERED + "extra,26.9", NAMED + "Snitt,30.7", BARE + "30.7"]
)
def test_a_row_in_doubt_is_kept_and_asked_about(text):
    with pytest.warns(ra.ReassessWarning, match="row 8 is read as a result"):
        assert len(cores(text)) == 7
    assert len(cores(text, keep_rows=[8])) == 7
    assert cores(text, skip_rows=[8]) == CORES


def test_a_weak_specimen_is_never_lost_in_silence():
    whole = "core,strength (MPa)\nK1,31\nK2,29\nK3,36\nK4,33\n"
    for text in (NUMBERED + "Mean,30.7\nPier,19\nWall,17.2", whole + "extra,32\nspare,19"):
        with pytest.warns(ra.ReassessWarning, match="read as a result"):
            assert 19 in cores(text)
    with warnings.catch_warnings(action="ignore"):
        assert len(cores("core,strength (MPa)\nA,31\nB,29\nC,33\n\nD,31\nE,29\nF,33")) == 6
    with pytest.warns(ra.ReassessWarning, match="row 3 has nothing under 'zone'"):
        cores("zone,strength (MPa)\nA,31\n,19\nA,30\nA,33\nB,27\n,22", where={"zone": "A"})


@pytest.mark.parametrize("last", ["19.6 †", "19.6 (cracked)", "20 broke in the cap"])
def test_a_result_with_a_remark_is_named(last):
    with pytest.warns(ra.ReassessWarning, match="row 8 .* may be a result"):
        cores(BARE + last)
    assert cores(BARE + "1) drilled in May") == CORES


@pytest.mark.parametrize("label", ["Mean water line", "Median strip", "Total station"])
def test_a_place_with_a_statistics_name_is_kept(label):
    with pytest.warns(ra.ReassessWarning, match="row 8 is read as a result"):
        assert cores(f"{NAMED}{label},21.9") == [*CORES, 21.9]


def test_the_tenth_place_of_a_series_is_not_its_first():
    table = "place,strength (MPa)\n1.1,31\n1.1,29\n1.1,33\n1.10,19\n1.10,21\n1.10,18\n"
    with pytest.warns(ra.ReassessWarning, match="taken for another label"):
        assert cores(table, where={"place": "1.1"}) == [31, 29, 33]
    assert cores(table, where={"place": "1.10"}) == [19, 21, 18]
    european = table.translate(str.maketrans(",.", ";,"))
    assert cores(european, where={"place": "1.10"}) == [19, 21, 18]
    storeys = "storey,strength (MPa)\n1,31\n1.0,29\n1,33\n2,19\n"
    assert cores(storeys, where={"storey": "1"}) == [31, 29, 33]


@pytest.mark.parametrize("seed", range(40))
def test_no_numbered_specimen_is_lost_and_no_statistic_kept(seed, tmp_path):
    rng = np.random.default_rng(seed)
    values = rng.normal(30, 3, (rng.integers(3, 20), 2)).round(seed % 3)
    known = [np.mean, np.min, np.max, np.median, np.sum, lambda x, axis: x.std(axis, ddof=1)]
    chosen = rng.permutation([0, *rng.choice(6, rng.integers(3))])
    rows = [(f"K-{i}", *row) for i, row in enumerate(values)]
    rows += [
        ("".join(rng.choice([*"äbçdž"], 5)), *known[i](values, axis=0).round(2)) for i in chosen
    ]
    path = tmp_path / "table.csv"
    path.write_text("id,a,b\n" + "\n".join(",".join(map(str, row)) for row in rows), "utf-8")
    with warnings.catch_warnings(record=True, action="always") as doubts:
        found = ra.read_table(path)[["a", "b"]].to_numpy().tolist()
    assert found[: len(values)] == values.tolist()
    assert len(found) == len(values) or doubts


def workbook(path, rows, merged=(), percents=()):
    """`merged` has ranges as (top, left, bottom, right), and `percents` columns, from 0."""
    if path.suffix == ".xlsx":
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        for column in percents:
            for row in range(2, len(rows) + 1):
                book.active.cell(row, column + 1).number_format = "0.00%"
        for top, left, bottom, right in merged:
            book.active.merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)
        book.save(path)
    elif path.suffix == ".xls":
        book = xlwt.Workbook()
        sheet = book.add_sheet("sheet", cell_overwrite_ok=True)
        for top, left, bottom, right in merged:
            sheet.merge(top, bottom, left, right)
        for (i, j), cell in np.ndenumerate(np.array(rows, dtype=object)):
            sheet.write(i, j, cell, xlwt.easyxf("", "0.00%" if j in percents else "General"))
        book.save(path)
    else:
        open_document(path, rows, merged, percents)
    return path


def open_document(path, rows, merged, percents):
    spans = {(t, le): (b - t + 1, r - le + 1) for t, le, b, r in merged}

    def cell(i, j, value):
        span = 'table:number-rows-spanned="{}" table:number-columns-spanned="{}"'
        kind = "string" if isinstance(value, str) else "percentage" if j in percents else "float"
        held = f'office:value-type="{kind}" ' + f'office:value="{value}"' * (kind != "string")
        inside = f" {held} {span.format(*spans.get((i, j), (1, 1)))}><text:p>{value}</text:p>"
        return f"<table:table-cell{'>' if value is None else inside}</table:table-cell>"

    cells = ("".join(cell(i, j, x) for j, x in enumerate(row)) for i, row in enumerate(rows))
    body = "".join(f"<table:table-row>{it}</table:table-row>" for it in cells)
    urn = 'xmlns:{0}="urn:oasis:names:tc:opendocument:xmlns:{0}:1.0"'
    names = " ".join(map(urn.format, ("office", "table", "text")))
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {names}><office:body><office:spreadsheet>"
            f'<table:table table:name="sheet">{body}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )


@pytest.fixture(params=["xlsx", "xls", "ods"])
def book(request, tmp_path):
    return tmp_path / f"table.{request.param}"


def profiled(edited, table, **keys):
    """The example's case with another profile, and that profile."""
    folder = edited("remaining-life")
    block = with_file(table, **keys) if isinstance(table, str) else {"file": str(table)}
    text = (folder / "case.yml").read_text("utf-8")
    text = re.sub(r"(?m)^  profile:.*\n(    .*\n)*", lambda _: f"  profile: {block}\n", text)
    (folder / "case.yml").write_text(text, "utf-8")
    found = ra.load_case(folder).remaining_life.fitted
    return [*found.depths, *(100 * found.contents)]


@pytest.mark.parametrize("name", ["chloride (%)", "chloride"])
def test_percent_cells_are_read_as_shown(book, edited, name):
    rows = [["depth (mm)", name], *([d, c / 100] for d, c in zip(DEPTHS, CONTENTS, strict=True))]
    assert profiled(edited, workbook(book, rows, percents=[1])) == pytest.approx(DEPTHS + CONTENTS)


@pytest.mark.parametrize(
    ("unit", "row"),
    [
        *((unit, "{d},{c}") for unit in ("wt%", "M.-%", "% by mass of cement", "Gew.-%", "% m/m")),
        ("%", "{d},{c}%"),
        *(("%", f"{{low}}{dash}{{high}},{{c}}") for dash in ("-", " – ", " to ", "...")),
    ],
)
def test_profiles(edited, unit, row):
    pairs = zip(DEPTHS, CONTENTS, strict=True)
    rows = (row.format(d=d, c=c, low=d - 5, high=d + 5) for d, c in pairs)
    text = "\n".join([f"depth (mm),chloride ({unit})", *rows])
    assert profiled(edited, text) == pytest.approx(DEPTHS + CONTENTS)


def test_an_unknown_unit_is_never_passed_over(edited):
    with pytest.raises(ra.InputError, match="not a known unit"):
        profiled(edited, "depth (mm),chloride (Cl/Zement)\n5,0.3\n15,0.2\n25,0.1\n35,0.05")
    with pytest.raises(ra.InputError, match="share of the concrete"):
        profiled(edited, "depth (mm),chloride (% of concrete)\n5,0.3\n15,0.2\n25,0.1\n35,0.05")
    with pytest.raises(ra.InputError, match="2000 lb"):
        parse_unit("tons/m2")


def test_a_merged_cell_holds_for_all_its_rows(book):
    rows = [["location", "strength (MPa)"], ["pier", 36.2], [None, 27.4], ["deck", 41], [None, 43]]
    rows += [["pier", 34.8], [None, 25.9]]
    workbook(book, rows, [(row, 0, row + 1, 0) for row in (1, 3, 5)])
    assert cores(book, where={"location": "pier"}) == [36.2, 27.4, 34.8, 25.9]


def test_a_merged_result_does_not_count_twice(book):
    rows = [["core", "strength (MPa)"], ["C1", 31], ["C2", None], ["C3", 28], ["C4", 35]]
    with pytest.raises(ra.InputError, match="merged over several rows"):
        cores(workbook(book, rows, [(1, 1, 2, 1)]))


def test_two_levels_of_names_are_joined(book):
    rows = [["Cores of May", None, None], ["core", "strength (MPa)", None]]
    rows += [[None, "measured", "corrected"], *([f"C{x:.0f}", x + 2, x] for x in CORES)]
    workbook(book, rows, [(0, 0, 0, 2), (1, 0, 2, 0), (1, 1, 1, 2)])
    assert list(ra.read_table(book)) == [
        "core",
        "strength measured (MPa)",
        "strength corrected (MPa)",
    ]
    assert cores(book, strength="strength corrected") == CORES


def test_the_unit_of_a_survey():
    assert cores(NUMBERED.replace(" (MPa)", ""), unit="MPa") == CORES
    times = {n: "strength (MPa)\n" + "\n".join(f"{n * x:.0f}" for x in CORES) for n in (10.2, 145)}
    for text, keys in ((times[145], {}), (times[10.2], {"required": "25 MPa"})):
        with pytest.raises(ra.InputError, match="check the unit"):
            cores(text, **keys)
    with pytest.warns(ra.ReassessWarning, match="check the unit"):
        cores(times[10.2])
    with pytest.raises(ra.InputError, match="check their unit"):
        drawn({"distributed_loads": [{}]}, site_tests=with_file(times[10.2]))


def record(
    head="deflection (mm),load (kN)\n", row="{d},{f}", loads=LOADS, deflections=DEFLECTIONS, **keys
):
    rows = (
        row.format(i=i, d=d, f=f) for i, (d, f) in enumerate(zip(deflections, loads, strict=False))
    )
    text = head + "\n".join(rows)
    text = text.replace(".", ",") if keys.pop("commas", False) else text
    return drawn({"point_loads": [{"at": "4 m"}]}, load_test={"curves": [with_file(text, **keys)]})


def peak(*arguments, **keys):
    return record(*arguments, **keys).load_test.records[0][0].values.max() / 1e3


NOTES = "".join(
    "\t".join([text] * 3) + "\n" for text in ("T0 =03.05.24 10:15", "dt =500 ms", "1000")
)
LOGGERS = {
    "Campbell": (
        '"TOA5","Beam1","CR1000X","20417","Std.05","CPU:beam.CR1X","31862","Fast"\n'
        '"TIMESTAMP","RECORD","BattV","deflection","load","PTemp_C"\n'
        '"TS","RN","Volts","mm","kN","Deg C"\n"","","Min","Smp","Smp","Smp"\n',
        '"2024-05-03 10:{i:02}:00",{i},12.61,{d},{f},18.4',
    ),
    "HBM": (
        "HBM_CATMAN_DATAFILE_40\n\n03.05.2024\n10:15\n\nCHANNELS: 3\nSEPARATOR: 9\n\n"
        f"Time\tDeflection\tLoad\ns\tmm\tkN\n{NOTES}\n",
        "{i}\t{d}\t{f}",
    ),
    "HBM with a computed channel": (
        "HBM_CATMAN_DATAFILE_40\n\nTime\tDeflection\tLoad\ns\tmm\tkN\nCH 0\tCH 1\tcomputed\n"
        "no filter\tBessel\t-\nno range\tauto\t-\n\n",
        "{i}\t{d}\t{f}",
    ),
    "Instron": (
        'Results Table 1\n,Maximum Force,Displacement at Maximum\n,(kN),(mm)\n"1","182.0","40.0"\n'
        "\n,Time,Deflection,Load\n,(s),(mm),(kN)\n",
        ',"{i}","{d}","{f}"',
    ),
    "aligned": ("  deflection(mm)        load(kN)\n", "{d:>16}{f:>16}"),
    "single spaces": ("Test 4 of 3 May\ndeflection (mm) load (kN)\n", "{d} {f}"),
    "with dates": (
        "date and time   deflection [mm]   load [kN]\n",
        "2024-05-03 10:{i:02}   {d}   {f}",
    ),
    "other units": ("deflection,load,air,supply\nmm,kN,°C,V\n", "{d},{f},18.5,12.1"),
    "settings": (
        "".join(f"setting {i};{i}\n" for i in range(20)) + "\nt;deflection;load\ns;mm;kN\n",
        "{i};{d};{f}",
    ),
}


@pytest.mark.parametrize(("head", "row"), LOGGERS.values(), ids=LOGGERS)
def test_loggers(head, row):
    assert peak(head, row) == pytest.approx(182)


def test_aligned_columns_with_decimal_commas_and_with_a_gap():
    assert peak(*LOGGERS["aligned"], commas=True) == pytest.approx(182)
    with pytest.raises(ra.InputError, match="row 5: fewer cells"):
        peak(*LOGGERS["aligned"], loads=[*LOADS[:3], "", *LOADS[4:]])


@pytest.mark.parametrize("code", [9999, 1e30, -99999, "NAN", -7999, 9.9e37, 32767])
@pytest.mark.parametrize("rows", [[12], [0], [28], [5, 6, 7, 8]])
def test_a_loggers_error_code_is_left_out_and_said(code, rows):
    case = record(loads=[code if i in rows else x for i, x in enumerate(LOADS)], zero=False)
    assert case.load_test.records[0][0].values.max() == pytest.approx(182e3)
    assert f"error codes in row {rows[0] + 2}" in list(case.files.values())[1]


@pytest.mark.parametrize(("value", "row"), [(400, 12), (170, 2), (-500, 20), (8888, 29)])
def test_any_other_leap_is_asked_about(value, row):
    loads = [value if i == row else x for i, x in enumerate(LOADS)]
    with pytest.raises(ra.InputError, match=f"leaps in row {row + 2}"):
        peak(loads=loads)
    assert peak(loads=loads, skip_rows=[row + 2]) == pytest.approx(182, abs=0.5)


@pytest.mark.parametrize(("rows", "added"), [(slice(100, 104), 250), (slice(150, 151), 40)])
def test_a_burst_in_a_long_record_is_asked_about(rows, added):
    loads = 182 * np.tanh((deflections := np.linspace(0, 40, 200)) / 16)
    loads[rows] += added
    with pytest.raises(ra.InputError, match=f"leaps in row {rows.start + 2}"):
        peak(loads=loads, deflections=deflections)


@pytest.mark.parametrize("stuck", [[-1e6] * 10 + [-2e6] * 150, [-1048576.3] * 4000])
def test_an_unplugged_load_cell_is_left_out_and_said(stuck):
    case = record(loads=[*LOADS, *stuck], deflections=[*DEFLECTIONS, *[2] * len(stuck)])
    assert case.load_test.records[0][0].values.max() == pytest.approx(182e3)
    assert "error codes in row 32" in list(case.files.values())[1]


def test_a_channel_with_brackets_in_its_name_is_found():
    head, row = LOGGERS["Campbell"]
    assert peak(head.replace("deflection", "LVDT(2)"), row, deflection="LVDT(2)") == 182


def test_a_gauge_on_a_rigid_support_is_refused():
    with pytest.raises(ra.InputError, match=r"curves\[1\].at: support 2 is rigid"):
        record(at="8 m")


def test_a_gauge_that_was_reset_is_pointed_out():
    case = record(loads=[0, 25, 50, 75, 100, 125, 150], deflections=[0, 2, 4.2, 7, 10, 0, 0])
    assert "no new deflection" in case.cautions[0]


def test_a_brittle_peak_is_a_peak():
    assert peak(loads=[*range(0, 145, 12), 58, 55, 54]) == 144


def test_check_says_what_was_left_out(command, tmp_path):
    (tmp_path / "cores.csv").write_text(NUMBERED + "x̄,30.7", "utf-8")
    (tmp_path / "case.yml").write_text(
        "format: 1\nstudy: site-tests\nsite_tests: {file: cores.csv}"
    )
    assert "left out the statistics in row 8" in command("check", ".").stdout


def test_what_is_too_large_is_refused(tmp_path):
    with pytest.raises(ra.InputError, match="16002 columns"):
        cores(NUMBERED.replace("(MPa)", "(MPa)" + ",x" * 16_000))
    book = openpyxl.Workbook()
    book.active["A1"], book.active["A2"], book.active["XFD2500"] = "strength (MPa)", 30, "x"
    book.save(tmp_path / "far.xlsx")
    with pytest.raises(ra.InputError, match="XFD2500"):
        cores(tmp_path / "far.xlsx")
    with pytest.raises(ra.InputError, match="above the limit"):
        ra.load_case(case_folder("corroding-slab"), {"samples": "1e9"})
    bomb = ", ".join(f"&a{i + 1} [{', '.join([f'*a{i}'] * 9)}]" for i in range(12))
    merges = ", ".join(f"&m{i + 1} {{{f'<<: *m{i}, ' * 9}b{i}: 1}}" for i in range(12))
    for text, cause in {
        f"source: [&a0 [x], {bomb}]": "plain text",
        f"? [&a0 [x], {bomb}]\n: x": "plain text",
        f"title: [&a0 [x], {bomb}]": "entries",
        f"title: [&a {'x' * 10**5}, {'*a, ' * 1000}]": "entries",
        "title: &loop {source: measured, value: *loop}": "alias points",
        "title: &loop {<<: *loop}": "alias points",
        "title: {<<: [a, b]}": "takes one block",
        f"title: [&m0 {{a: 1}}, {merges}]": "entries",
    }.items():
        (tmp_path / "case.yml").write_text(f"format: 1\nstudy: site-tests\n{text}")
        with pytest.raises(ra.InputError, match=cause):
            ra.load_case(tmp_path)
