"""Headless Chromium, driven over its debugging pipe."""

import base64
import json
import os
import select
import shutil
import subprocess
import time
from contextlib import contextmanager

import pytest

FLAGS = """--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-sync
--disable-component-update --remote-debugging-pipe --mute-audio --window-size=1100,900"""
_KEY_CODES = {"Backspace": 8, "Tab": 9, "Enter": 13, "Escape": 27, "Space": 32, "ArrowLeft": 37, "ArrowRight": 39}
_TEXTS = {"Enter": "\r", "Space": " "}


class Tab:
    def __init__(self, process):
        self.process, self.buffer, self.count, self.session, self.events = process, b"", 0, {}, []

    def call(self, method, **params):
        self.count += 1
        request = {"id": self.count, "method": method, "params": params, **self.session}
        self.process.stdin.write(json.dumps(request).encode() + b"\0")
        while (message := self.receive()).get("id") != self.count:
            self.events.append(message)
        return message["result"]

    def receive(self):
        while b"\0" not in self.buffer:
            assert select.select([self.process.stdout], [], [], 90)[0], "Chromium gave no answer"
            chunk = self.process.stdout.read(1 << 20)
            assert chunk, "Chromium ended"
            self.buffer += chunk
        message, _, self.buffer = self.buffer.partition(b"\0")
        return json.loads(message)

    def js(self, expression):
        """It is no gesture of the user's, so it doesn't allow a page to play sound."""
        result = self.call("Runtime.evaluate", expression=expression, awaitPromise=True, returnByValue=True)
        assert "exceptionDetails" not in result, result
        return result["result"].get("value")

    def until(self, condition):
        return self.js(f"new Promise(done => setInterval(() => {{ const v = {condition}; if (v) done(v); }}, 20))")

    def press(self, code, text="", **more):
        text = text or _TEXTS.get(code, code.removeprefix("Digit") if code.startswith("Digit") else "")
        key = {"code": code, "key": code if code == "Enter" else text or code, **more}
        number = _KEY_CODES.get(code, ord(code[-1]))
        self.call("Input.dispatchKeyEvent", type="keyDown", text=text, windowsVirtualKeyCode=number, **key)
        self.call("Input.dispatchKeyEvent", type="keyUp", windowsVirtualKeyCode=number, **key)

    def click(self, element, times=1, across=0.5):
        """With the mouse, on the element that this expression gives. `across` is a share of its width."""
        box = self.js(f"(e => (e.scrollIntoView({{block: 'nearest'}}), e.getBoundingClientRect().toJSON()))({element})")
        where = {"x": box["x"] + across * box["width"], "y": box["y"] + box["height"] / 2}
        self.call("Input.dispatchMouseEvent", type="mouseMoved", **where)
        for count in range(1, times + 1):
            time.sleep(0.15 if count > 1 else 0)
            for kind in ("mousePressed", "mouseReleased"):
                self.call("Input.dispatchMouseEvent", type=kind, button="left", clickCount=count, **where)

    def load(self, address):
        loaded = len(self.seen("Page.loadEventFired"))
        self.call("Page.navigate", url=address)
        while len(self.seen("Page.loadEventFired")) == loaded:
            self.events.append(self.receive())

    def resize(self, width, height):
        size = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": width < 600}
        self.call("Emulation.setDeviceMetricsOverride", **size)

    def beyond(self, width):
        """The elements that reach past a screen of this width, or that hide some of their content."""
        return self.js(
            f"""[...document.querySelectorAll('body *:not(svg *)')].filter(e => {{
              const box = e.getBoundingClientRect();
              const scrolls = getComputedStyle(e).overflowX === 'auto' && e.scrollWidth > e.clientWidth + 1;
              return box.width && (box.left < 0 || box.right > {width} || scrolls);
            }}).map(e => e.outerHTML.slice(0, 80))"""
        )

    def seen(self, method):
        return [event["params"] for event in self.events if event.get("method") == method]

    def screenshot(self, path):
        height = self.js("document.documentElement.scrollHeight")
        clip = {"x": 0, "y": 0, "width": self.js("innerWidth"), "height": height, "scale": 1}
        path.write_bytes(
            base64.b64decode(self.call("Page.captureScreenshot", clip=clip, captureBeyondViewport=True)["data"])
        )


@contextmanager
def opened(page, profile):
    if not (program := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("Chromium is not installed")
    flags = [*FLAGS.split(), f"--user-data-dir={profile}", *["--no-sandbox"] * (os.geteuid() == 0)]
    command = ["bash", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', "-", program, *flags]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0) as process:
        try:
            tab = Tab(process)
            target = tab.call("Target.createTarget", url="about:blank")["targetId"]
            tab.session = {"sessionId": tab.call("Target.attachToTarget", targetId=target, flatten=True)["sessionId"]}
            for domain in ("Page", "Network", "Log", "Runtime"):
                tab.call(f"{domain}.enable")
            tab.events.clear()
            tab.load(page if isinstance(page, str) else page.as_uri())
            yield tab
        finally:
            process.kill()
