"""Questions come in order, and answers last as long as what they rest on. All tables here are made up."""

import io
import zipfile

import pytest

from planner import InputError, ReadOptions
from planner.files.reading import read_network
from tests.support.files import answered, faults, needs, notices, questions, read

WEEKLY = "from,to,cost,Weekly capacity\nMill,Arden,4,70\n"
LOG = "Date,Site,Qty\n" + "".join(f"2024-01-{day:02},Arden,2\n" for day in range(8, 22))
BIDS = "Origin,Destination,Carrier,Rate\nMill,Arden,Ash,4\n"
SPOT = "Origin,Destination,Rate\nMill,Arden,9\n"
BY_DAY = [("period", "day"), ("scale", "Weekly capacity=1/7")]


def capacity(path, given, kept=()):
    network = read_network(path, ReadOptions().answered(given), kept).network
    return network.lanes[0].capacity, dict(network.provenance.read_options).get("scale")


def test_the_period_is_asked_for_before_what_rests_on_it(shops):
    path = shops(lanes=WEEKLY, demand=LOG)
    (question,) = questions(path)
    assert answered(path, question.choices[0]).lanes[0].capacity == 70
    assert "each scenario of the demand is a day" in questions(path, BY_DAY[:1])[0].problem
    assert capacity(path, BY_DAY) == (10, "Weekly capacity=1/7")


def test_a_factor_for_another_period_is_dropped(shops):
    path = shops(lanes=WEEKLY, demand=LOG)
    assert capacity(path, [("period", "week"), BY_DAY[1]]) == (70, None)
    assert capacity(path, [("period", "week")], BY_DAY) == (70, None)
    assert capacity(path, [("period", "week")], [("period", "day"), ("scale", "Weekly capacity=1/5")]) == (70, None)
    assert capacity(path, [("period", "week"), ("scale", "Weekly capacity=2")]) == (140, "Weekly capacity=2")
    assert "is a month" in questions(path, [("period", "month"), BY_DAY[1]])[0].problem


@pytest.mark.parametrize("given", [(), ("--table", "lanes=Quotes April.csv", "--table", "lanes=spot.csv")])
def test_answers_follow_their_tables_to_files_of_other_names(embedded, shops, given):
    path = shops(lanes=None, demand=None, spot=SPOT, **{"Bids March": BIDS, "Orders March": LOG})
    tables = "lanes=Bids March.csv", "lanes=spot.csv", "demand=Orders March.csv"
    options = [word for table in tables for word in ("--table", table)]
    first = embedded.run("import", path, *options, "--contracts", "Bids March.csv", "--period", "week", "--json")
    (path / "Bids March.csv").rename(path / "Quotes April.csv")
    (path / "Orders March.csv").rename(path / "export_0425.csv")
    again = embedded.run("import", path, *given, "--json")
    assert (again.json["fingerprint"], again.json["understood"]["contract_lanes"]) == (first.json["fingerprint"], 1)
    assert "holds for 'Quotes April.csv'" in again.err
    assert "not there any more" not in embedded.run("import", path).err


def test_bids_whose_successor_is_unclear_do_not_become_spot_rates(shops):
    path = shops(lanes=None, demand="site,qty\nArden,1\n", north=BIDS, south=BIDS.replace("Ash", "Elm"))
    given = ReadOptions(tables={"lanes": ["north.csv", "south.csv"]})
    with pytest.raises(InputError, match="has taken its place"):
        read_network(path, given, [("table", "lanes=Bids.csv"), ("contracts", "Bids.csv")])


def test_a_table_with_several_possible_successors_is_not_dropped(shops):
    path = shops(lanes=None, demand="site,qty\nArden,1\n", spot=SPOT, north=BIDS, south=BIDS)
    with pytest.raises(InputError, match=r"--table lanes=Bids\.csv: it is gone"):
        read_network(path, ReadOptions(), [("table", "lanes=Bids.csv"), ("table", "lanes=spot.csv")])


def zipped():
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        archive.writestr("lanes.csv", SPOT)
    return content.getvalue()


@pytest.mark.parametrize(
    ("name", "content", "says"),
    [
        ("rates.pdf", b"%PDF-1.7\n\xe2\xe3", "it is a PDF"),
        ("lanes.csv", b"%PDF-1.7\n\xe2\xe3", "it is a PDF"),
        ("rates.zip", zipped(), "it is a zip"),
        ("lanes.xlsx", zipped(), "it is a zip"),
        ("rates.csv", b"", "it is empty"),
        ("lanes.xlsx", b"", "it is empty"),
        ("rates.csv", b'a,"b\n1,2\n3,4', "quotes do not pair up"),
        ("rates.parquet", b"PAR1", "neither a CSV file nor a workbook"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_is_no_table_is_named_for_what_it_is(shops, name, content, says):
    (path := shops(lanes=None)).joinpath(name).write_bytes(content)
    assert any(name in fault and says in fault for fault in faults(path))


def test_a_file_that_was_not_read_is_named_beside_those_that_were(shops):
    (path := shops()).joinpath("more bids.pdf").write_bytes(b"%PDF-1.7\n")
    assert "more bids.pdf was not read: it is a PDF" in notices(path)
    assert "it is a PDF" in faults(path / "more bids.pdf")[0]


def test_every_misspelt_place_is_listed_and_yes_is_remembered(each, shops):
    towns = [
        f"{stem}{end}"
        for stem in ("Ashen", "Brook", "Cold", "Dun", "Elder")
        for end in ("field", "wick", "haven", "moor", "stoke")
    ]
    lanes = "from,to,cost\n" + "".join(f"Mill,{town},2\n" for town in towns)
    path = shops(lanes=lanes, demand="site,qty\n" + "".join(f"{town}e,1\n" for town in towns))
    refused = each.run("solve", path)
    assert all(f"'{town}e' is not a site in lanes or sites (did you mean '{town}'?)" in refused.err for town in towns)
    assert each.run(*refused.next_command, "--json").json["cost"] == 50
    assert each.api.import_network(path).action == "unchanged"


def test_a_place_like_no_other_is_not_dropped_by_the_printed_command(embedded, shops):
    path = shops(demand="site,qty\nArdn,1\nQuay 7,2\nYork,4\n")
    assert "'Quay 7' is not a site in lanes or sites, and neither are 'York'" in faults(path)[1]
    assert embedded.run(*embedded.run("solve", path).next_command).code == 2
    assert "if 'Ardn' is 'Arden', pass --rename Ardn=Arden" in notices(
        shops(demand="site,qty\nArdn,1\nBirch,2\n"), known_only=True
    )
    assert needs(read(path, rename={"Ardn": "Arden"}, known_only=True)) == {"base": {"Arden": 1, "Birch": 2}}
