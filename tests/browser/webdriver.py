"""Drives headless Chromium through ChromeDriver."""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import unittest
import urllib.request
from pathlib import Path
from typing import Any, Optional

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
CHROMEDRIVER = shutil.which("chromedriver")
KEYS = {"Tab": "\ue004", "Enter": "\ue007", "Shift": "\ue008", "Escape": "\ue00c", "End": "\ue010",
        "Home": "\ue011", "Left": "\ue012", "Up": "\ue013", "Right": "\ue014", "Down": "\ue015"}

OVERLAPS = """
const boxes = [...document.querySelectorAll(arguments[0])].map((e) => e.getBoundingClientRect());
return boxes.flatMap((a, i) => boxes.slice(0, i).filter((b) =>
  !(a.right <= b.left || b.right <= a.left || a.bottom <= b.top || b.bottom <= a.top))).length;
"""


class Browser:
    """The few WebDriver commands that the tests need, over a driver of its own on loopback."""

    def __init__(self, profile: Path) -> None:
        self.driver = subprocess.Popen(
            [str(CHROMEDRIVER), "--port=0"], stdout=subprocess.PIPE, text=True)
        self.opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        try:
            self.url = f"http://127.0.0.1:{self.port()}/session"
            self.url += "/" + self.call("", self.capabilities(profile))["sessionId"]
        except BaseException:
            self.stop_driver()
            raise

    def port(self) -> str:
        for line in self.driver.stdout or []:
            if found := re.search(r"successfully on port (\d+)", line):
                return found[1]
        raise RuntimeError("ChromeDriver did not start")

    @staticmethod
    def capabilities(profile: Path) -> dict[str, Any]:
        flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
                 "--disable-background-networking", "--disable-component-update", "--disable-sync",
                 "--window-size=1280,900", f"--user-data-dir={profile}"]
        if os.geteuid() == 0:
            flags.append("--no-sandbox")
        return {"capabilities": {"alwaysMatch": {
            "goog:chromeOptions": {"binary": CHROMIUM, "args": flags},
            "goog:loggingPrefs": {"browser": "ALL"}}}}

    def call(self, path: str, body: Optional[dict[str, Any]], method: str = "POST") -> Any:
        data = None if body is None else json.dumps(body).encode()
        request = urllib.request.Request(
            self.url + path, data, {"Content-Type": "application/json"}, method=method)
        with self.opener.open(request, timeout=120) as response:
            return json.load(response)["value"]

    def press(self, *names: str) -> None:
        """Each is a character, one of KEYS, or several that are held together: "Shift+Down"."""
        strokes = []
        for name in names:
            keys = [KEYS.get(key, key) for key in (name.split("+") if len(name) > 1 else [name])]
            strokes += [{"type": "keyDown", "value": key} for key in keys]
            strokes += [{"type": "keyUp", "value": key} for key in reversed(keys)]
        self.call("/actions", {"actions": [{"type": "key", "id": "keys", "actions": strokes}]})

    def element(self, selector: str) -> str:
        found = self.call("/element", {"using": "css selector", "value": selector})
        return f"/element/{next(iter(found.values()))}"

    def click(self, selector: str) -> None:
        self.call(f"{self.element(selector)}/click", {})

    def shift_click(self, selector: str) -> None:
        self.call("/actions", {"actions": [{"type": "key", "id": "keys", "actions": [
            {"type": "keyDown", "value": KEYS["Shift"]}]}]})
        origin = self.call("/element", {"using": "css selector", "value": selector})
        self.call("/actions", {"actions": [{"type": "pointer", "id": "mouse", "actions": [
            {"type": "pointerMove", "origin": origin, "x": 0, "y": 0},
            {"type": "pointerDown", "button": 0}, {"type": "pointerUp", "button": 0}]}]})
        self.call("/actions", None, "DELETE")

    def script(self, text: str, *arguments: Any) -> Any:
        return self.call("/execute/sync", {"script": text, "args": arguments})

    def texts(self, selector: str) -> list[str]:
        return list(self.script(
            "return [...document.querySelectorAll(arguments[0])].map((e) => e.textContent)",
            selector))

    def overlaps(self, selector: str) -> int:
        """How many pairs of these elements overlap. There must be some elements."""
        assert self.texts(selector), selector
        return int(self.script(OVERLAPS, selector))

    def stop_driver(self) -> None:
        self.driver.terminate()
        self.driver.communicate()

    def close(self) -> None:
        try:
            self.call("", None, "DELETE")
        finally:
            self.stop_driver()


class BrowserTest(unittest.TestCase):
    """One browser and one scratch folder serve all the tests of a class."""

    program: str
    folder: Path
    browser: Browser

    @classmethod
    def setUpClass(cls) -> None:
        cls.folder = Path(tempfile.mkdtemp())
        cls.addClassCleanup(shutil.rmtree, cls.folder, ignore_errors=True)
        cls.browser = Browser(cls.folder / "profile")
        cls.addClassCleanup(cls.browser.close)

    def tearDown(self) -> None:
        # A script's error, or anything that the page's policy blocks, would be logged.
        self.browser.call("/url", {"url": "about:blank"})
        self.assertEqual(self.browser.call("/se/log", {"type": "browser"}), [])

    def file(self, name: str, text: str) -> str:
        (self.folder / name).write_text(text, encoding="utf-8")
        return str(self.folder / name)


def main() -> None:
    """The first argument is the program under test."""
    if not CHROMIUM or not CHROMEDRIVER:
        print("skipped: needs chromium and chromedriver on PATH")
        sys.exit(77)
    BrowserTest.program = sys.argv.pop(1)
    unittest.main()
