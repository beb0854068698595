import zipfile
from datetime import date

import openpyxl
import pytest
import xlsxwriter

from tests.support.files import faults, notices, read, rows_of, write_book
from tests.support.networks import DEMAND, LANES, SITES, write_folder

FORMATS = [".xlsx", ".xls", ".ods"]


def sheets(**replaced):
    return {"lanes": rows_of(LANES), "demand": rows_of(DEMAND), "sites": rows_of(SITES), **replaced}


@pytest.mark.parametrize("suffix", FORMATS)
def test_one_workbook_with_other_sheets_beside(tmp_path, clean, suffix):
    tables = {f" {name.title()}": [["Our data"], [], *rows] for name, rows in sheets().items()}
    path = write_book(tmp_path / f"n{suffix}", {"Read me": [["hello", "#N/A"]], **tables})
    assert read(path) == clean
    assert "ignored sheets: 'Read me'" in notices(path)


@pytest.mark.parametrize("suffix", FORMATS)
def test_one_workbook_for_each_table(tmp_path, clean, suffix):
    folder = write_folder(tmp_path / "n", lanes=None)
    write_book(folder / f"lanes{suffix}", {"Cover": [["Rates 2025"]], "Sheet1": rows_of(LANES)})
    assert read(folder) == clean


@pytest.mark.parametrize("suffix", FORMATS)
def test_an_error_cell_is_not_an_unlimited_capacity(tmp_path, suffix):
    lanes = rows_of(LANES)
    lanes[2][5] = "#N/A"
    (fault,) = faults(write_book(tmp_path / f"n{suffix}", sheets(lanes=lanes)))
    assert "sheet lanes, row 3, column capacity: the cell" in fault


def test_a_formula_without_a_result_is_not_a_blank_or_a_zero(tmp_path):
    lanes = rows_of(LANES)
    lanes[2][5] = "=4*2"
    assert "never been calculated" in faults(write_book(tmp_path / "blank.xlsx", sheets(lanes=lanes)))[0]
    for result in (0, 8):
        with xlsxwriter.Workbook(tmp_path / f"{result}.xlsx") as book:
            for name, rows in sheets().items():
                sheet = book.add_worksheet(name)
                for r, row in enumerate(rows):
                    sheet.write_row(r, 0, row)
            book.get_worksheet_by_name("lanes").write_formula(2, 5, "=4*2", None, result)
    assert "never been calculated" in faults(tmp_path / "0.xlsx")[0]
    assert read(tmp_path / "8.xlsx").lanes[0].capacity == 8


def test_typed_cells_are_never_in_doubt(tmp_path):
    lanes = [["from", "to", "cost", "contract"], ["a", 7, 1.234, True], ["a", "007", 0.1 + 0.2, False]]
    demand = [["date", "site", "demand"], [date(2024, 2, 1), 7, 1], [date(2024, 2, 3), "007", 2]]
    network = read(write_book(tmp_path / "n.xlsx", sheets(lanes=lanes, demand=demand)), period="month")
    assert [(a.destination, a.cost, a.contract) for a in network.lanes] == [("007", 3000, False), ("7", 12340, True)]
    assert (network.scenarios, network.demand.tolist()) == (("2024-02",), [[2, 1, 0]])
    assert {type(site.name) for site in network.sites} == {str}


def test_merged_text_counts_for_each_row_and_a_merged_number_is_asked_about(tmp_path):
    path = write_book(
        tmp_path / "n.xlsx", sheets(lanes=rows_of("from,to,kind,cost,capacity\na,b,contract,1,5\n,b,,2,"))
    )
    book = openpyxl.load_workbook(path)
    for cells in ("A2:A3", "C2:C3"):
        book["lanes"].merge_cells(cells)
    book.save(path)
    assert [lane.contract for lane in read(path).lanes] == [True, True]
    book["lanes"].merge_cells("E2:E3")
    book.save(path)
    assert "row 3, column capacity: the cell is merged" in faults(path)[1]


def test_a_workbook_that_unpacks_to_something_huge_is_refused(tmp_path):
    path = write_book(tmp_path / "n.xlsx", sheets())
    book = openpyxl.load_workbook(path)
    book["lanes"]["XFD1048576"] = 1
    book.save(tmp_path / "far.xlsx")
    assert "pass the limit" in faults(tmp_path / "far.xlsx")[0]
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", bytes(40 << 20))
    assert "it unpacks from" in faults(path)[0]


def test_dimacs_with_lower_bounds_and_a_negative_cycle(embedded, tmp_path):
    """Two units must take the dear arc (10), one the cheap (1), and the cycle earns 3 twice."""
    path = tmp_path / "n.min"
    path.write_text("c made up\np min 3 4\nn 1 3\nn 2 -3\na 1 2 2 9 5\na 1 2 0 9 1\na 2 3 0 2 -4\na 3 2 0 9 1\n")
    plan = embedded.api.solve(path, dry_run=True)
    assert (plan.method, plan.status, plan.cost) == ("min-cost-flow", "optimal", 5)
    path.write_text("p min 2 2\na 1 2 0 4 -3\na 2 1 0 9 1\n")
    assert embedded.api.solve(path, dry_run=True).cost == -8
    path.write_text("p min 2 2\na 1 3 0 4 1\n")
    assert "promises 2 arcs" in faults(path)[0]
    assert "row 2, column TO: '3' is not a node" in faults(path)[1]


def test_a_merged_number_may_be_a_label_but_not_two_periods_demand(tmp_path):
    for rows, cells in (("week,site,qty\n1,b,4\n,a,2", "A2:A3"), ("site,w1,w2\nb,10,", "B2:C2")):
        path = write_book(tmp_path / f"{cells[0]}.xlsx", sheets(demand=rows_of(rows)))
        book = openpyxl.load_workbook(path)
        book["demand"].merge_cells(cells)
        book.save(path)
    assert read(tmp_path / "A.xlsx").demand.tolist() == [[2, 4]]
    assert len(faults(tmp_path / "B.xlsx")) == 2


def test_a_grid_is_not_passed_over_for_another_sheet(tmp_path):
    folder, grid = write_folder(tmp_path / "n", demand=None), rows_of("site,w1,w2\nb,1,2")
    write_book(folder / "demand.xlsx", {"Forecast": grid, "Notes": [["by the planning team"]]})
    assert read(folder).scenarios == ("w1", "w2")
    write_book(folder / "demand.xlsx", {"Forecast": grid, "Old": rows_of(DEMAND)})
    assert "not clear which of its sheets" in faults(folder)[0]
