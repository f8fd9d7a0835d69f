import pytest

from hwlib.reports import ReportError
from hwlib.reports._pdf import find_browser


@pytest.fixture(scope="module")
def browser():
    try:
        program = find_browser()
    except ReportError:
        pytest.skip("the browser tests need Chromium or Chrome, and none is installed")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)
