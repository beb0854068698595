"""Uploads and approvals over HTTP, and what is refused."""

import socket

import pytest

from tests.support.files import rows_of, write_book
from tests.support.networks import DEMAND, LANES, SITES, write_folder

FILES = {"lanes.csv": LANES, "demand.csv": DEMAND, "sites.csv": SITES}


def stored(workbench):
    return {network.name for network in workbench.api.networks()}


def test_faults_come_as_json_with_the_answers_that_settle_them(workbench):
    files = FILES | {"lanes.csv": LANES.replace("cost", "Final")}
    refused = workbench.upload("asked", files)
    (fault,) = refused.json()["faults"]
    assert (refused.status_code, fault["place"], "asked" in stored(workbench)) == (400, "lanes.csv, row 1", False)
    (choice,) = (choice for choice in fault["choices"] if choice["label"] == "Final")
    assert workbench.upload("asked", files, {choice["option"]: choice["value"]}).status_code == 201
    again = workbench.upload("asked", files | {"demand.csv": DEMAND + "peak,b,12\n"}).json()
    assert (again["action"], again["scenarios"]) == ("replaced", 3)


def test_a_cell_that_shows_an_error_is_a_fault_like_any_other(workbench, tmp_path):
    lanes = write_book(tmp_path / "lanes.xls", {"lanes": rows_of(LANES.replace("10", "#N/A"))})
    refused = workbench.upload("broken", {"lanes.xls": lanes.read_bytes(), "demand.csv": DEMAND})
    assert (refused.status_code, "row 2" in refused.json()["faults"][0]["place"]) == (400, True)


def test_options_saved_beside_the_files_hold_in_an_upload(workbench):
    answer = workbench.upload("saved", FILES | {"planner.toml": 'where = ["scenario=low"]'}).json()
    assert (answer["scenarios"], "planner.toml" in answer["notices"][0]) == (1, True)


def test_an_upload_overwrites_a_network_from_elsewhere_only_if_told_to(workbench, tmp_path):
    workbench.api.import_network(write_folder(tmp_path / "elsewhere", demand=DEMAND + "peak,b,12\n"))
    assert workbench.upload("elsewhere", FILES).status_code == 400
    assert workbench.api.inspect("elsewhere").scenarios == 3
    assert workbench.upload("elsewhere", FILES, {"replace": "true"}).json()["scenarios"] == 2


def test_no_name_in_a_request_is_a_path(workbench, tmp_path):
    folder, home = write_folder(tmp_path / "private"), workbench.installation.home
    files = {"../../lanes.csv": LANES, str(tmp_path / "demand.csv"): DEMAND, "C:\\data\\sites.csv": SITES}
    assert workbench.upload("../a/b", files).status_code == 201
    assert [*home.parent.rglob("*.csv"), *tmp_path.glob("*.csv")] == []
    assert workbench.ended(workbench.start("../a/b"))["state"] == "done"

    named = workbench.upload("named", {"demand.csv": DEMAND}, {"table": f"lanes={folder / 'lanes.csv'}"})
    assert (named.status_code, "has no such file" in named.text) == (400, True)
    assert workbench.post(f"/api/networks/{folder}/solves", json={}).status_code == 404
    for field in ("source", "read", "name", "stored"):
        assert workbench.post("/api/networks/n/solves", json={field: str(folder)}).status_code == 422
    assert workbench.get("/uploads/%2E%2E").status_code == workbench.get("/static/%2E%2E").status_code == 404


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "https://other.example"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:1"},
        {"Sec-Fetch-Site": "same-site"},
    ],
)
def test_a_write_from_another_site_is_refused(workbench, headers):
    refused = workbench.upload("foreign", FILES, headers=headers)
    assert (refused.status_code, refused.json()["faults"], "foreign" in stored(workbench)) == (403, [], False)
    assert workbench.delete("/api/jobs/j1", headers=headers).status_code == 403
    assert workbench.post("/uploads", headers=headers).status_code == 403
    assert workbench.delete("/api/jobs/j1", headers={"Origin": workbench.address}).status_code == 404


def test_too_large_an_upload_is_refused_before_its_body_is_sent(workbench):
    head = "POST /api/networks HTTP/1.1\r\nHost: localhost\r\nContent-Type: multipart/form-data; boundary=b\r\n"
    with socket.create_connection(("127.0.0.1", workbench.base_url.port)) as line:
        line.sendall(f"{head}Content-Length: 1000001\r\n\r\n".encode())
        assert line.recv(100).startswith(b"HTTP/1.1 413")


def test_the_limits_hold_for_a_body_of_unknown_length_and_for_many_files(workbench):
    part = b'--b\r\nContent-Disposition: form-data; name="files"; filename="lanes.csv"\r\n\r\n'
    chunks, headers = iter([part, *[b"x" * 100_000] * 11]), {"Content-Type": "multipart/form-data; boundary=b"}
    large = workbench.post("/api/networks", content=chunks, headers=headers)
    many = workbench.upload("many", {f"{i}.csv": "x" for i in range(21)})
    assert (large.status_code, "1 MB" in large.text, many.status_code, "20 files" in many.text) == (413, True) * 2
    assert workbench.post("/api/networks/n/solves", content=b" " * 1_000_001).status_code == 413


def test_an_approval_needs_a_name_and_a_plan_that_is_up_to_date(workbench):
    workbench.upload("approved", FILES)
    address = f"/api/plans/{workbench.api.solve('approved').id}/approval"
    workbench.upload("approved", FILES | {"lanes.csv": LANES.replace("10", "11")})
    codes = [workbench.post(address, json=body).status_code for body in ({}, {"by": " "}, {"by": "Purchasing"})]
    assert (codes, workbench.api.plans("approved", approved=True)) == ([422, 422, 400], [])
    assert workbench.post(address, json={"by": "Purchasing", "force": True}).json()["approved_by"] == "Purchasing"
