"""`hwlib lab` in a real browser: every explorer of every notebook follows its slider."""

import json
import os
import subprocess
import sys
import time

import pytest
from playwright.sync_api import expect

from hwlib import _bundle
from hwlib.reports._catalogue import notebooks

PATIENCE = 180_000  # ms; a limit for hangs, not a measure of speed
SETTINGS = {
    # Keep every cell in the page, and ask nothing of the network.
    "notebook-extension/tracker": {"windowingMode": "none"},
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
}


@pytest.fixture(scope="module")
def lab(browser, tmp_path_factory):
    home = tmp_path_factory.mktemp("lab")
    for name, values in SETTINGS.items():
        file = home / "config/lab/user-settings/@jupyterlab" / f"{name}.jupyterlab-settings"
        file.parent.mkdir(parents=True)
        file.write_text(json.dumps(values))
    places = {"JUPYTER_CONFIG_DIR": "config", "JUPYTER_RUNTIME_DIR": "run", "IPYTHONDIR": "ipython"}
    env = os.environ | {name: str(home / folder) for name, folder in places.items()}
    command = [sys.executable, "-m", "hwlib", "lab", str(home / "copies"), "--no-browser"]
    command += ["--ip=127.0.0.1", "--allow-root", "--expose-app-in-browser"]
    command += ["--LabApp.extension_manager=readonly"]
    with (home / "log").open("wb") as log:
        server = subprocess.Popen(command, env=env, stdout=log, stderr=log)
    try:
        record = home / "run" / f"jpserver-{server.pid}.json"
        deadline = time.monotonic() + PATIENCE / 1000
        while not (record.exists() and record.with_name(f"{record.stem}-open.html").exists()):
            assert server.poll() is None, (home / "log").read_text()
            assert time.monotonic() < deadline
            time.sleep(0.2)
        yield json.loads(record.read_text())
    finally:
        server.terminate()
        server.wait(60)


@pytest.fixture
def page(browser):
    page = browser.new_page(viewport={"width": 1300, "height": 1000})
    page.set_default_timeout(PATIENCE)
    expect.set_options(timeout=PATIENCE)
    yield page
    page.evaluate("window.jupyterapp?.serviceManager.sessions.shutdownAll()")
    page.close()


def run_notebook(page, lab, name):
    file = notebooks()[name].path.name
    page.goto(f"{lab['url']}lab/workspaces/{name}/tree/{file}?token={lab['token']}")
    page.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status == 'idle'"
    )
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells').then(() => null)")


def picture(explorer):
    return explorer.locator("img").evaluate(
        "async image => new Uint8Array(await (await fetch(image.src)).arrayBuffer())"
        ".reduce((hash, byte) => (hash * 31 + byte) % 1000000007, 0)"
    )


def settle(page):
    """Wait until the kernel has answered all that was sent to it, and nothing more is coming."""
    page.evaluate(
        """async () => {
            const kernel = jupyterapp.shell.currentWidget.sessionContext.session.kernel;
            let sent;
            const count = (_, {direction, msg}) => {
                sent += direction == 'send' && msg.header.msg_type == 'comm_msg';
            };
            kernel.anyMessage.connect(count);
            do {
                sent = 0;
                await kernel.requestExecute({code: '', silent: true}).done;
                await new Promise(resolve => setTimeout(resolve, 150));
            } while (sent);
            kernel.anyMessage.disconnect(count);
        }"""
    )


def test_the_server_wants_its_token(lab, page):
    assert lab["token"]
    assert page.request.get(f"{lab['url']}api/contents").status == 403


@pytest.mark.parametrize("name", notebooks())
def test_sliders_move_the_pictures(lab, page, name):
    run_notebook(page, lab, name)
    source = notebooks()[name].path.read_text(encoding="utf-8")
    explorers = page.locator(".hwlib-explorer")
    expect(explorers).to_have_count(source.count("_explorer("))
    for explorer in explorers.all():
        explorer.scroll_into_view_if_needed()
        before = picture(explorer)
        track = explorer.locator(".noUi-base").first
        handle = explorer.locator(".noUi-handle").first
        box = track.bounding_box()
        share = (handle.bounding_box()["x"] - box["x"]) / box["width"]
        track.click(position={"x": box["width"] * (0.7 if share < 0.5 else 0.3), "y": 2})
        settle(page)
        assert picture(explorer) != before
        expect(explorer.locator("img")).to_be_visible()
    assert not page.locator("[data-mime-type='application/vnd.jupyter.stderr']").count()
    assert not page.locator("[data-mime-type='application/vnd.jupyter.error']").count()
    assert page.locator("mjx-container").count() > 50
    assert not page.locator("mjx-merror, mjx-mtext[style*='color: red']").count()
    if name == "resistance":
        upload_hulls(page)


def upload_hulls(page):
    good = (_bundle.DATA / "hulls" / "launch.csv").read_bytes()
    upload = page.locator(".hwlib-upload")
    for content, echo, pictures in [(good, "Read hull.csv", 2), (b"no hull", "not read", 0)]:
        with page.expect_file_chooser() as chooser:
            upload.locator("button").click()
        chooser.value.set_files({"name": "hull.csv", "mimeType": "text/csv", "buffer": content})
        expect(upload).to_contain_text(echo)
        expect(upload.locator("img:visible")).to_have_count(pictures)


def test_a_fast_drag_ends_on_its_last_value_without_a_backlog(lab, page):
    run_notebook(page, lab, "impact")
    explorer = page.locator(".hwlib-explorer").first
    explorer.scroll_into_view_if_needed()
    readout = explorer.locator(".widget-readout").first

    def enter(value):
        readout.fill(value)
        readout.press("Enter")
        settle(page)
        return picture(explorer)

    at_the_end = enter("3")
    assert enter("-0.9") != at_the_end
    # A hundred positions in one burst, while the kernel has no chance to answer.
    explorer.locator(".noUi-target").first.evaluate(
        """slider => {
            const kernel = jupyterapp.shell.currentWidget.sessionContext.session.kernel;
            window.updates = 0;
            kernel.anyMessage.connect((_, {direction, msg}) => {
                window.updates += direction == 'send' && msg.header.msg_type == 'comm_msg';
            });
            for (let step = 1; step <= 100; step++) slider.noUiSlider.set(-0.9 + 0.039 * step);
        }"""
    )
    settle(page)
    assert picture(explorer) == at_the_end
    assert 1 <= page.evaluate("window.updates") <= 3
