"""The page that `make web` builds, in headless Chromium."""
import hashlib
import json
import random
import re
import zlib

import pytest
from selenium.webdriver import ActionChains, Keys

from harness import BUILD, GRUB_ISO, ROOT, eventually, master
from harness.browser import Page, chromium, serve

WEB = BUILD / "web"
NOISE = random.Random(8).randbytes(3_000_001)
HOSTILE = "<img src=x onerror=document.title=1>"


@pytest.fixture(scope="module")
def downloads(tmp_path_factory):
    return tmp_path_factory.mktemp("downloads")


@pytest.fixture(scope="module")
def running_page(downloads):
    with serve(WEB) as server, chromium(downloads) as browser:
        page = Page(browser, server.origin)
        page.press("echo typed during the boot\n")
        assert page.output_of("echo typed during the boot") == "typed during the boot\n"
        yield page


@pytest.fixture
def page(running_page):
    """Whatever a test does, the page may only fetch its own files, and must log no error."""
    page = running_page
    page["keys"].click()
    yield page
    for method, address in page.requests():
        assert method == "GET" and address.removeprefix("blob:").startswith(page.origin + "/")
    assert page.browser.get_log("browser") == []


def saved_trace(page, downloads):
    page["save"].click()
    path = downloads / "pitland-trace.json"
    eventually(lambda: path.exists() and path.stat().st_size > 0)
    trace = json.loads(path.read_text())
    path.unlink()
    return trace


def test_the_folder_holds_the_real_disc_and_the_licences():
    assert (WEB / "pitland.iso").read_bytes() == GRUB_ISO.read_bytes()
    for link in re.findall(r'(?:href|src)="([^"]*)"', (WEB / "index.html").read_text()):
        assert (WEB / link).stat().st_size > 0
    assert "GNU LESSER GENERAL PUBLIC LICENSE" in (WEB / "licences/seabios.txt").read_text()
    assert "://" not in (ROOT / "web/package-lock.json").read_text()


def test_keys_and_buttons_reach_the_shell_and_the_trace_stays_off_the_screen(page):
    page.press("crc32 /LICEX", Keys.BACKSPACE, Keys.TAB, Keys.ENTER)
    crc = f"{zlib.crc32((ROOT / 'LICENSE').read_bytes()):08x}  /LICENSE"
    eventually(lambda: page.text("command") == "crc32 /LICENSE")
    eventually(lambda: re.search(rf"{crc} +D:\\> +$", page.text("screen")))
    page.press("half a line")
    next(button for button in page.all("button") if button.text == "cat /README.TXT").click()
    assert page.output_of("cat /README.TXT").startswith("Welcome to Pitland.")
    assert page.run("echo é") == "é\n"
    assert "trace each" not in page.text("transcript")
    page.browser.switch_to.active_element.send_keys(Keys.SHIFT, Keys.TAB)
    assert page.browser.switch_to.active_element == page["interrupt"]


def test_a_dropped_disc_is_read_and_the_timeline_shows_it(page, tmp_path, downloads):
    disc = master(tmp_path / "dropped.iso", {"NOISE.BIN": NOISE})
    assert page.drop(disc) == "dropped.iso is in drive E:."
    assert page.run("sha256 E:/NOISE.BIN").startswith(hashlib.sha256(NOISE).hexdigest())
    assert page.text("command") == "sha256 E:/NOISE.BIN"
    tracks = [item.text for item in page.all("#tracks li")]
    assert tracks == ["task 1: shell", "queue MSCD002", "channel 170h", "IRQ 15"]

    canvas = page["timeline"]
    picture = canvas.screenshot_as_png
    page["zoom-in"].click()
    assert canvas.screenshot_as_png != picture
    page["fit"].click()
    assert canvas.screenshot_as_png == picture

    def points_at_a_read(x):
        y = page.all("#tracks li")[2].rect["y"] + 10 - canvas.rect["y"] - canvas.rect["height"] / 2
        ActionChains(page.browser, duration=0).move_to_element_with_offset(canvas, x, y).perform()
        return "READ(10)" in page.text("step")
    half = int(canvas.rect["width"]) // 2
    assert any(points_at_a_read(x) for x in range(1 - half, half, 8))
    assert page.text("place").startswith("drivers/ide/atapi.cpp · channel 170h")

    canvas.send_keys(Keys.HOME)
    first = next(event for event in saved_trace(page, downloads)["traceEvents"]
                 if event["ph"] != "M")
    assert page.text("step") == first["args"]["step"] and "NOISE.BIN" in page.text("step")


def test_a_disc_of_more_than_4_gib_is_read_lazily(page, tmp_path):
    disc = master(tmp_path / "huge.iso", {"FAR.BIN": "placeholder"})
    image, sector, far = bytearray(disc.read_bytes()), 2048, 3_000_000

    def both_orders(number):
        return number.to_bytes(4, "little") + number.to_bytes(4, "big")
    # ECMA-119 9.1 and 8.4.8: the file's extent, and the volume's size.
    extent = image.index(b"FAR.BIN;1") - 33 + 2
    image[extent:extent + 8] = both_orders(far)
    image[16 * sector + 80:16 * sector + 88] = both_orders(far + 1)
    with disc.open("wb") as sparse:
        sparse.write(image)
        sparse.seek(far * sector)
        sparse.write(b"far inside\n")
    page.choose(disc)
    assert page.run("cat E:/FAR.BIN") == "far inside\n"


def test_a_file_that_is_no_iso_is_refused_and_the_disc_stays(page, tmp_path):
    page.choose(master(tmp_path / "good.iso", {"A.TXT": "still here\n"}))
    for name, contents, cause in [
            ("empty.iso", b"", "not an ISO 9660 image"), ("noise.iso", NOISE, "not an ISO 9660"),
            ("udf.iso", bytes(32768) + b"\0BEA01\1", "UDF"),
            ("raw.bin", b"\0" + b"\xFF" * 10 + bytes(2341), "2352-byte sectors")]:
        (tmp_path / name).write_bytes(contents)
        assert cause in page.choose(tmp_path / name)
    assert page.run("cat E:/A.TXT") == "still here\n"


def test_hostile_names_stay_text(page, tmp_path):
    images = len(page.all("img"))
    page.choose(master(tmp_path / f"{HOSTILE}.iso", {HOSTILE: HOSTILE}, "-R"))
    assert page.text("disc").startswith(HOSTILE)
    assert HOSTILE in page.run("ls E:/")
    assert page.run(f'cat "E:/{HOSTILE}"') == HOSTILE + "\n"
    page["timeline"].send_keys(Keys.HOME)
    assert HOSTILE in page.text("command") and HOSTILE in page.text("step")
    eventually(lambda: HOSTILE in page.text("screen"))
    assert len(page.all("img")) == images and page.browser.title.startswith("Pitland")


def test_the_scratch_disk_takes_files_and_pio_works(page):
    crc = f"{zlib.crc32((ROOT / 'README.md').read_bytes()):08x}"
    for command in "mode D: pio", "forget D:", "copy D:/README.md C:/COPY.MD":
        assert "error" not in page.run(command)
    assert {"IRQ 14", "IRQ 15"} <= {item.text for item in page.all("#tracks li")}
    assert page.run("crc32 C:/COPY.MD").startswith(crc)
    page.run("mode D: dma")


def test_an_ejected_disc_comes_back_when_the_tray_closes(page):
    page.run("eject D:")
    assert "not ready" in page.run("cat D:/LICENSE")
    page.run("close D:")
    assert page.run("cat D:/LICENSE") == (ROOT / "LICENSE").read_text()


def test_a_full_screen_view_shows_on_the_screen_but_not_in_the_transcript(page):
    page.press("monitor\n")
    eventually(lambda: "8259s" in page.text("screen"))
    page.press("q")
    assert page.output_of("monitor").strip() == ""


def test_the_policy_forbids_another_origin(page, tmp_path):
    with serve(tmp_path) as other:
        violated = page.browser.execute_async_script("""
            const [address, finish] = arguments;
            addEventListener("securitypolicyviolation", (e) => finish(e.effectiveDirective));
            fetch(address, { mode: "no-cors" }).then(() => finish("nothing"), () => {});
            """, other.origin)
    assert violated == "connect-src"
    assert all("Content Security Policy" in entry["message"]
               for entry in page.browser.get_log("browser"))


def test_a_narrow_window_needs_no_sideways_scrolling(page):
    page.run("ls D:/")
    page.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
        "width": 360, "height": 700, "deviceScaleFactor": 1, "mobile": False})
    root = page.all("html")[0]
    overflow = root.get_property("scrollWidth") - root.get_property("clientWidth")
    page.browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})
    assert overflow == 0
