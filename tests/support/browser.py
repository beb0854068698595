import re
import shutil

import pytest
from playwright.sync_api import sync_playwright

from tests.support.networks import write_folder
from tests.support.servers import unavailable

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


@pytest.fixture(scope="module")
def browser():
    path = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    if path is None:
        unavailable("No Chromium on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture
def page(browser):
    """Fails the test on any script error, blocked resource or dialog."""
    page, trouble = browser.new_page(), []
    page.on("pageerror", trouble.append)
    page.on("dialog", lambda dialog: (trouble.append(dialog.message), dialog.dismiss()))
    page.on("console", lambda message: message.type == "error" and trouble.append(message.text))
    yield page
    page.close()
    assert trouble == []


@pytest.fixture
def serve():
    def start(installation, **variables):
        process = installation.spawn("serve", "--port", "0", **variables)
        return re.search(r"http://127\.0\.0\.1:\d+", process.stderr.readline())[0]

    return start


@pytest.fixture
def hostile(tmp_path):
    """A network whose every name is an attempt to be something other than text."""
    site, lane, scenario = "<img src=x onerror=alert(1)>", "</script><script>alert(2)</script>", "=cmd|{{7*7}}<!--"
    return write_folder(
        tmp_path / "<b>&'#?",
        lanes=f"lane,from,to,kind,cost,carrier\n{lane},a,{site},contract,1,@SUM(A1)\ns,a,{site},spot,5,\n",
        demand=f"scenario,site,demand\n{scenario},{site},3\nlow,{site},2\n",
    ), (site, lane, scenario)
