"""The web page in headless Chromium, served on loopback."""
import json
import os
import re
import shutil
import threading
from contextlib import contextmanager

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By

from serve_web import Server

from .machine import eventually

FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--no-proxy-server",
         "--disable-background-networking", "--disable-component-update", "--disable-sync",
         "--disable-dev-shm-usage", "--window-size=1366,900",
         "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]


@contextmanager
def serve(folder):
    with Server(folder, port=0) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()


def chromium(downloads):
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium") or shutil.which("chromium-browser")
    for flag in FLAGS + ["--no-sandbox"] * (os.geteuid() == 0):
        options.add_argument(flag)
    options.ignore_local_proxy_environment_variables()
    options.add_experimental_option("prefs", {"download.default_directory": str(downloads)})
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    return webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options)


class Page:
    def __init__(self, browser, origin):
        self.browser, self.origin = browser, origin
        browser.get(origin)

    def __getitem__(self, name):
        return self.browser.find_element(By.ID, name)

    def text(self, name):
        return self[name].get_property("textContent")

    def all(self, selector):
        return self.browser.find_elements(By.CSS_SELECTOR, selector)

    def press(self, *keys):
        """Types wherever the focus is."""
        webdriver.ActionChains(self.browser, duration=0).send_keys(*keys).perform()

    def output_of(self, command):
        """Waits until `command` is the last one and has ended, and returns what it printed."""
        pattern = re.compile(rf".*> {re.escape(command)}\n(.*?)[A-Z]:\\\S*> ", re.DOTALL)
        eventually(lambda: pattern.fullmatch(self.text("transcript")))
        return pattern.fullmatch(self.text("transcript"))[1]

    def run(self, command):
        before = self.text("transcript")
        self.press(command, "\n")
        eventually(lambda: self.text("transcript") != before)
        return self.output_of(command)

    def choose(self, path):
        """Picks a file, and returns what the page says of it."""
        self["file"].send_keys(str(path))
        return self._verdict(path)

    def drop(self, path):
        for kind in "dragEnter", "dragOver", "drop":
            self.browser.execute_cdp_cmd("Input.dispatchDragEvent", {
                "type": kind, "x": 200, "y": 200,
                "data": {"items": [], "files": [str(path)], "dragOperationsMask": 1}})
        return self._verdict(path)

    def _verdict(self, path):
        eventually(lambda: self.text("disc").startswith(path.name))
        return self.text("disc")

    def requests(self):
        """The method and address of each request since the last call."""
        events = (json.loads(entry["message"])["message"]
                  for entry in self.browser.get_log("performance"))
        sent = (event["params"]["request"] for event in events
                if event["method"] == "Network.requestWillBeSent")
        return [(request["method"], request["url"]) for request in sent]
