"""Headless Chromium and Firefox, both driven by WebDriver BiDi.

Debian has no geckodriver, but Firefox speaks that protocol itself. Neither browser resolves names.
"""

import base64
import json
import os
import subprocess
import time
from contextlib import closing, contextmanager
from itertools import count

import pytest

from .outside import peer

KEYS = {
    "Tab": "\ue004", "Enter": "\ue006", "Escape": "\ue00c", "PageUp": "\ue00e",
    "PageDown": "\ue00f", "End": "\ue010", "Home": "\ue011", "Left": "\ue012", "Up": "\ue013",
    "Right": "\ue014", "Down": "\ue015",
}  # fmt: skip
FIREFOX_PREFERENCES = {
    "network.dns.disabled": True,
    "network.proxy.type": 0,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "browser.sessionhistory.max_total_viewers": 0,  # Back loads the page anew
}


def _connect(address):
    websocket = pytest.importorskip("websocket")
    options = {"timeout": 60, "suppress_origin": True, "http_no_proxy": ["*"]}
    return closing(websocket.create_connection(address, skip_utf8_validation=True, **options))


@contextmanager
def chromium(folder):
    webdriver = pytest.importorskip("selenium.webdriver")
    options = webdriver.ChromeOptions()
    options.binary_location, options.web_socket_url = peer("chromium"), True
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking"
    flags += " disable-component-update disable-sync no-proxy-server disable-back-forward-cache"
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    for flag in [*flags.split(), "host-resolver-rules=MAP * ~NOTFOUND", *["no-sandbox"] * is_root]:
        options.add_argument(f"--{flag}")
    with (
        webdriver.Chrome(options, webdriver.ChromeService(peer("chromedriver"))) as driver,
        _connect(driver.capabilities["webSocketUrl"]) as socket,
    ):
        yield Browser(socket)


@contextmanager
def firefox(folder):
    lines = (f'user_pref("{k}", {json.dumps(v)});\n' for k, v in FIREFOX_PREFERENCES.items())
    (folder / "user.js").write_text("".join(lines))
    flags = "--headless", "--no-remote", "--remote-debugging-port=0", "--profile", folder
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    environment = os.environ | {"HOME": str(folder)}
    with subprocess.Popen([peer("firefox-esr"), *flags], env=environment, **quiet) as process:
        try:
            server = folder / "WebDriverBiDiServer.json"
            port = json.loads(until(lambda: server.exists() and server.read_text(), 60))["ws_port"]
            with _connect(f"ws://127.0.0.1:{port}/session") as socket:
                yield Browser(socket, needs_session=True)
        finally:
            process.terminate()


def until(condition, seconds=10):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
    return result


class Browser:
    def __init__(self, socket, needs_session=False):
        self._socket, self._ids, self._loads, self.log = socket, count(1), 0, []
        if needs_session:
            self._send("session.new", capabilities={})
        self._send("session.subscribe", events=["log.entryAdded", "browsingContext.load"])
        self._tab = self._send("browsingContext.create", type="tab")["context"]

    def _send(self, method, **params):
        number = next(self._ids)
        self._socket.send(json.dumps({"id": number, "method": method, "params": params}))
        while (reply := json.loads(self._socket.recv())).get("id") != number:
            self._loads += reply.get("method") == "browsingContext.load"
            if reply.get("method") == "log.entryAdded":
                self.log.append(reply["params"]["text"])
        assert reply["type"] == "success", reply
        return reply["result"]

    def _in_tab(self, method, **params):
        return self._send(method, context=self._tab, **params)

    def resize(self, width, height):
        self._in_tab("browsingContext.setViewport", viewport={"width": width, "height": height})

    def visit(self, address):
        self._in_tab("browsingContext.navigate", url=address, wait="complete")

    def back(self):
        loads = self._loads
        self._in_tab("browsingContext.traverseHistory", delta=-1)
        until(lambda: self._send("session.status") and self._loads > loads)

    def screenshot(self):
        return base64.b64decode(self._in_tab("browsingContext.captureScreenshot")["data"])

    def evaluate(self, expression):
        done = self._send(
            "script.evaluate",
            expression=f"(async () => JSON.stringify((await ({expression})) ?? null))()",
            target={"context": self._tab},
            awaitPromise=True,
        )
        assert done["type"] == "success", done["exceptionDetails"]["text"]
        return json.loads(done["result"]["value"])

    def all(self, selector, of_each="each.textContent"):
        return self.evaluate(
            f"[...document.querySelectorAll({json.dumps(selector)})].map((each) => {of_each})"
        )

    def text(self, selector):
        return self.all(selector)[0]

    def boxes(self, selector):
        return self.all(selector, "each.getBoundingClientRect()")

    def darken(self):
        """Apply the page's dark rules. BiDi has no common way to change the user's preference."""
        rules = "[...document.styleSheets[0].cssRules]"
        rule = f"{rules}.find((rule) => rule.conditionText?.includes('dark'))"
        self.evaluate(f"{rule}.media.mediaText = 'all'")

    def press(self, *keys):
        steps = [{"type": t, "value": KEYS.get(k, k)} for k in keys for t in ("keyDown", "keyUp")]
        self._in_tab("input.performActions", actions=[{"type": "key", "id": "k", "actions": steps}])

    def drag(self, selector, by=(0, 0), pointer="mouse"):
        """Scroll to an element, press in its middle, move, and let go."""
        self.evaluate(
            f"document.querySelector({json.dumps(selector)}).scrollIntoView({{block: 'nearest'}})"
        )
        box = self.boxes(selector)[0]
        x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        start, *moves = (
            {"type": "pointerMove", "x": round(x + by[0] * part), "y": round(y + by[1] * part)}
            for part in ((0, 0.1, 0.5, 1) if any(by) else (0,))
        )
        down, up = ({"type": kind, "button": 0} for kind in ("pointerDown", "pointerUp"))
        source = {"type": "pointer", "id": pointer, "parameters": {"pointerType": pointer}}
        self._in_tab(
            "input.performActions", actions=[source | {"actions": [start, down, *moves, up]}]
        )

    def click(self, selector, pointer="mouse"):
        self.drag(selector, pointer=pointer)
