"""Chromium as a phone 360 px wide, through the few WebDriver commands that the tests need."""

import json
import os
import re
import shutil
import subprocess
from contextlib import contextmanager
from http.client import HTTPConnection

import pytest

WIDTH = 360
FLAGS = [
    *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update", "--disable-dev-shm-usage"),
]


def program(name):
    if path := shutil.which(name):
        return path
    is_ci = os.environ.get("CI", "").lower() in ("true", "1")
    return (pytest.fail if is_ci else pytest.skip)(f"{name} is not on the PATH")


@contextmanager
def chromium(preferences=None):
    binary, command = program("chromium"), [program("chromedriver"), "--port=0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as driver:
        try:
            lines = (re.search(r"successfully on port (\d+)", line) for line in driver.stdout)
            browser = Browser(int(next(filter(None, lines))[1]), binary, preferences or {})
            try:
                yield browser
            finally:
                browser.send("", method="DELETE")
        finally:
            driver.terminate()


class Browser:
    def __init__(self, port, binary, preferences):
        self._port, self._session, self._runs_scripts = port, "/session", True
        as_root = hasattr(os, "geteuid") and os.geteuid() == 0
        options = {
            "binary": binary,
            "args": FLAGS + ["--no-sandbox"] * as_root,
            "prefs": preferences,
        }
        logs = {"browser": "ALL", "performance": "ALL"}
        wanted = {"goog:chromeOptions": options, "goog:loggingPrefs": logs}
        self._session += "/" + self.send("", capabilities={"alwaysMatch": wanted})["sessionId"]
        screen = {"width": WIDTH, "height": 740, "deviceScaleFactor": 1, "mobile": True}
        self.devtools("Emulation.setDeviceMetricsOverride", **screen)

    def send(self, path, method="POST", **body):
        connection = HTTPConnection("127.0.0.1", self._port, timeout=120)
        connection.request(method, self._session + path, json.dumps(body))
        response = connection.getresponse()
        value = json.load(response)["value"]
        connection.close()
        assert response.status == 200, value
        return value

    def devtools(self, command, **params):
        return self.send("/goog/cdp/execute", cmd=command, params=params)

    def open(self, path):
        self.send("/url", url=path.as_uri())
        self._let_start()

    def reload(self):
        self.send("/refresh")
        self._let_start()

    def _let_start(self):
        """The page starts on the answer to this same question, and answers come in order."""
        if self._runs_scripts:
            asked = "navigator.storage?.persisted().catch(() => {})"
            self.devtools("Runtime.evaluate", expression=asked, awaitPromise=True)

    def value(self, expression):
        """This works even while the page's own scripts are off."""
        answer = self.devtools("Runtime.evaluate", expression=expression, returnByValue=True)
        assert "exceptionDetails" not in answer, answer
        return answer["result"].get("value")

    def each(self, selector, expression):
        return self.value(f"[...document.querySelectorAll({selector!r})].map(e => {expression})")

    def tap(self, selector):
        """Where it is drawn, so that anything that covers it gets the tap."""
        centred = "e.scrollIntoView({block: 'center'}), e.getBoundingClientRect().toJSON()"
        box = self.value(f"(e => ({centred}))(document.querySelector({selector!r}))")
        at = {"x": box["x"] + box["width"] / 2, "y": box["y"] + box["height"] / 2}
        for kind in "mousePressed", "mouseReleased":
            self.devtools("Input.dispatchMouseEvent", type=kind, button="left", clickCount=1, **at)

    def set_scheme(self, scheme):
        feature = {"name": "prefers-color-scheme", "value": scheme}
        self.devtools("Emulation.setEmulatedMedia", features=[feature])

    def set_scripts(self, enabled):
        self.devtools("Emulation.setScriptExecutionDisabled", value=not enabled)
        self._runs_scripts = enabled

    def errors(self):
        """Since last asked. Whatever the page's policy refuses is among them."""
        return [
            e["message"] for e in self.send("/se/log", type="browser") if e["level"] == "SEVERE"
        ]

    def requests(self):
        """Since last asked."""
        log = self.send("/se/log", type="performance")
        events = (json.loads(entry["message"])["message"] for entry in log)
        sent = (event for event in events if event["method"] == "Network.requestWillBeSent")
        return [event["params"]["request"]["url"] for event in sent]
