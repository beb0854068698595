import re
import zipfile

import openpyxl
import pytest

from planner import ReadOptions, UsageError
from planner.files.writing.output import write_workbook
from planner.tables import DataTable
from tests.support.networks import write_folder
from tests.support.tenders import one_pair

BIDS = ["Ash,4.25,6,,,1", "Birch,6.75,10", "Cedar,9.125,10"]


@pytest.fixture
def plan(embedded, tmp_path):
    folder = one_pair(tmp_path / "n", BIDS, demand=(10, 12, 11, 14))
    return embedded.api.solve(folder, read=ReadOptions(currency="EUR", quantity_unit="pallets"))


def cells(file):
    return [cell.value for sheet in openpyxl.load_workbook(file) for row in sheet for cell in row if cell.value]


def test_the_workbook_opens_with_the_summary_and_then_the_award(embedded, plan, tmp_path):
    embedded.api.report(plan.id, tmp_path / "award.xlsx")
    book = openpyxl.load_workbook(tmp_path / "award.xlsx")
    assert book.sheetnames[:4] == ["Summary", "Award", "Routing guide", "Lost bids"]
    assert book["Summary"]["A2"].value == "Sign 2 contracts with 2 carriers, for 10 pallets a week"
    dearest = next(row[1] for row in book["Summary"] if row[0].value == "Most expensive week")
    assert (dearest.value, dearest.number_format) == (plan.cost, '#,##0.00" EUR"')
    assert len(book["Summary"]._charts) == 3

    sheet = book["Award"]
    columns = {column[0].value: column[1:] for column in sheet.columns}
    assert [cell.value for cell in columns["Spend\n(EUR a week)"]] == [27, 25.5, None, 52.5]
    assert [cell.value for cell in columns["Fee\n(EUR a week)"]] == [None, 1, None, 1]
    assert (columns["Use"][0].number_format, columns["Lane"][-1].value) == ("0.0%", "Total")
    assert (sheet.freeze_panes, sheet.auto_filter.ref) == ("B2", f"A1:{sheet.cell(3, sheet.max_column).coordinate}")


def test_a_workbook_is_overwritten_only_while_nobody_has_edited_it(embedded, plan, tmp_path):
    file = tmp_path / "award.xlsx"
    for _ in range(2):
        assert embedded.run("report", plan.id, "-o", file).code == 0
    book = openpyxl.load_workbook(file)
    book["Award"]["E2"] = 99
    book.save(file)
    edited = file.read_bytes()
    for command in (("report", "n"), ("evaluate", "n"), ("compare", "n"), ("backtest", "n", "--train", 2, "--test", 1)):
        refused = embedded.run(*command, "-o", file)
        assert (refused.code, refused.out, "--replace" in refused.err, file.read_bytes()) == (2, "", True, edited)
    assert embedded.run("report", plan.id, "-o", file, "--replace").code == 0
    assert 99 not in cells(file)


def test_a_workbook_of_the_first_release_is_told_from_an_edited_one(embedded, plan, tmp_path):
    file, sheets = tmp_path / "old.xlsx", ("Decision", "Contracts", "Yardsticks", "Scenarios", "Carriers", "Idle units")
    write_workbook(file, [DataTable(name, ("Item",), []) for name in sheets])
    openpyxl.load_workbook(file).save(tmp_path / "saved.xlsx")
    assert [embedded.run("report", plan.id, "-o", f).code for f in (file, tmp_path / "saved.xlsx")] == [0, 2]


def test_each_carrier_gets_its_own_lanes_and_no_other_rate(embedded, plan, tmp_path):
    files = embedded.api.report_by_carrier(plan.id, tmp_path / "out")
    rates = {"Ash": 4.25, "Birch": 6.75, "Cedar": 9.125}
    for carrier, rate in rates.items():
        with zipfile.ZipFile(files[carrier]) as book:
            content = b"".join(book.read(part) for part in book.namelist() if "theme" not in part).decode()
        assert [name for name in rates if name in content] == [carrier]
        assert {float(number) for number in re.findall(r"<v>(\d+\.\d+)<", content)} & {*rates.values()} == {rate}
        assert "A draft: this award has not been approved." in content
    assert openpyxl.load_workbook(files["Cedar"]).sheetnames == ["Summary", "Backup"]
    assert "Your fees add 1.00 EUR a week." in cells(files["Ash"])

    embedded.api.approve(plan.id, by="tester")
    assert embedded.run("report", "n", "--by-carrier", "-o", tmp_path / "out").code == 0
    assert not any("draft" in str(cell) for cell in cells(files["Ash"]))


def test_a_carriers_name_never_becomes_a_path(embedded, tmp_path):
    folder = one_pair(tmp_path / "n", ["../up,4,1", "UP,4,1", "NUL,4,1", "///,4,1"])
    plan = embedded.api.solve(folder, read=ReadOptions(rename={"UP": "UP"}))
    embedded.api.report_by_carrier(plan.id, tmp_path / "all.zip")
    with zipfile.ZipFile(tmp_path / "all.zip") as archive:
        assert sorted(archive.namelist()) == ["NUL carrier.xlsx", "UP (2).xlsx", "carrier.xlsx", "up.xlsx"]
    with pytest.raises(UsageError, match="names a carrier"):
        embedded.api.report_by_carrier(embedded.api.solve(write_folder(tmp_path / "plain")).id, tmp_path / "out")


@pytest.mark.parametrize(
    ("command", "sheets", "figure"),
    [
        (("evaluate", "n"), ["Scenarios"], 93.5),
        (("backtest", "n", "--train", 2, "--test", 2), ["Policies", "Folds", "Periods"], 93.5),
        (("compare", "n", "no Ash"), ["Comparison", "Committed volume by carrier", "Volumes that differ"], 14),
    ],
)
def test_other_results_are_written_as_a_workbook_or_a_page(embedded, plan, tmp_path, command, sheets, figure):
    embedded.api.solve("n", without_carriers="Ash", label="no Ash")
    for name in ("result.xlsx", "result.html"):
        assert embedded.run(*command, "-o", tmp_path / name, "--json").json == embedded.run(*command, "--json").json
    assert openpyxl.load_workbook(tmp_path / "result.xlsx").sheetnames == ["Summary", *sheets, "Chart data"]
    assert figure in cells(tmp_path / "result.xlsx")
    assert f">{figure:.2f}<" in (tmp_path / "result.html").read_text("utf-8")
