"""Headless Chromium for the tests of pages. Import `browser` and `visit` into a conftest.py."""

import os
import shutil

import pytest

_COMMANDS = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")
_FLAGS = ("--disable-gpu", "--disable-quic", "--disable-background-networking")


def _unavailable(reason):
    if os.environ.get("PETRIPLAN_REQUIRE_BROWSER"):
        pytest.fail(f"PETRIPLAN_REQUIRE_BROWSER is set, but {reason}")
    pytest.skip(f"this test needs a browser, and {reason}")


@pytest.fixture(scope="package")
def browser():
    """Chromium from PATH. Playwright holds the thread's event loop, so it ends with the folder."""
    try:
        from playwright.sync_api import sync_playwright
    except ImportError:
        _unavailable("playwright is not installed")
    executable = next(filter(None, map(shutil.which, _COMMANDS)), None)
    if executable is None:
        _unavailable("there is no chromium on PATH")
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=executable, args=_FLAGS)
        yield chromium
        chromium.close()


@pytest.fixture
def visit(browser):
    """Open an address in a new page, and fail the test at its end if the page had a fault.

    A fault is a console error, an uncaught exception, or a request for anything but the address
    and what begins with `allow`; such a request is blocked. A test that expects a fault takes it
    out of `page.faults`.
    """
    pages = []

    def open_page(address, *, allow=None, width=1280, height=900):
        page = browser.new_page(viewport={"width": width, "height": height})
        page.set_default_timeout(60_000)
        page.faults = faults = []
        pages.append(page)

        def screen(route):
            url = route.request.url
            if url == address or (allow and url.startswith(allow)):
                route.continue_()
            else:
                faults.append(f"request: {url}")
                route.abort()

        page.context.route("**/*", screen)
        page.on("pageerror", lambda error: faults.append(f"exception: {error}"))
        page.on(
            "console", lambda m: faults.append(f"console: {m.text}") if m.type == "error" else None
        )
        page.goto(address)
        return page

    yield open_page
    for page in pages:
        page.context.close()
    faults = [fault for page in pages for fault in page.faults]
    assert not faults, faults


def wait_for_charts(page):
    """Wait until every chart that is shown has been drawn at its present width."""
    page.wait_for_function(
        """() => [...document.querySelectorAll("petriplan-chart")].every(
            (chart) => !chart.clientWidth || chart.width === chart.clientWidth)"""
    )
