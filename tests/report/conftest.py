import shutil
from contextlib import ExitStack
from functools import partial

import pytest

import lexrob

FLAGS = [
    "--disable-gpu",
    "--disable-3d-apis",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
WIDE = {"viewport": {"width": 1280, "height": 720}}
PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}


@pytest.fixture(scope="package")
def playwright():
    with pytest.importorskip("playwright.sync_api").sync_playwright() as started:
        yield started


@pytest.fixture(scope="package")
def chromium(playwright):
    """Headless Chromium, without WebGL."""
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if program is None:
        pytest.skip("there is no chromium on PATH")
    with playwright.chromium.launch(executable_path=program, args=FLAGS) as launched:
        yield launched


@pytest.fixture(scope="package")
def firefox(playwright):
    """A stock Firefox, driven through WebDriver BiDi."""
    program = shutil.which("firefox-esr") or shutil.which("firefox")
    if program is None:
        pytest.skip("there is no firefox on PATH")
    with playwright.firefox.launch(channel="moz-firefox", executable_path=program) as launched:
        try:
            launched.new_context(offline=True, **WIDE).close()
        except pytest.importorskip("playwright.sync_api").Error as error:
            pytest.skip(f"this Playwright cannot drive Firefox {launched.version}: {error}")
        yield launched


@pytest.fixture
def browser(request):
    """Chromium, or the browser by which a test is parametrized."""
    return request.getfixturevalue(getattr(request, "param", "chromium"))


@pytest.fixture(scope="package")
def blank_tabs():
    """Chromium's idle tabs, by whether they are a phone's. A used tab loads a page much sooner."""
    return {False: [], True: []}


@pytest.fixture
def visit(browser, blank_tabs):
    """Open a report, wide or on a phone. It must log no error, and ask for nothing."""
    reuse, trouble = browser.browser_type.name == "chromium", []

    def put_back(page, phone):
        page.goto("about:blank")
        page.mouse.move(0, 0)
        page.emulate_media(media="null")
        page.set_viewport_size((PHONE if phone else WIDE)["viewport"])
        blank_tabs[phone].append(page)

    def open_page(path, phone=False):
        if reuse and blank_tabs[phone]:
            page = blank_tabs[phone].pop()
        else:
            page = browser.new_page(offline=True, **(PHONE if phone else WIDE))
        page.set_default_timeout(90_000)
        own = path.as_uri(), "data:", "blob:"
        for event, listener in {
            "console": lambda said: said.type == "error" and trouble.append(said.text),
            "pageerror": lambda error: trouble.append(str(error)),
            "request": lambda asked: asked.url.startswith(own) or trouble.append(asked.url),
        }.items():
            page.on(event, listener)
            afterwards.callback(page.remove_listener, event, listener)
        afterwards.callback(partial(put_back, page, phone) if reuse else page.close)
        page.goto(path.as_uri())
        page.wait_for_selector("#status:not(:empty)")
        return page

    with ExitStack() as afterwards:
        yield open_page
    assert trouble == []


@pytest.fixture(scope="package")
def written(tmp_path_factory):
    """Write a report into a folder of its own."""
    pytest.importorskip("plotly")

    def write(problem, extra=None, **question):
        path = tmp_path_factory.mktemp("page") / "report.html"
        lexrob.report(problem, path, extra=extra, **question)
        return path

    return write
