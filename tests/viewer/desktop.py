"""A virtual display, real input for it, and a way to look at what was drawn."""

import os
import struct
import subprocess
import time
import zlib

PATIENCE = 60  # seconds, for a sanitizer build on a busy machine


class Display:
    """An X server of its own, which has no window manager: windows open at the top left."""

    def __init__(self):
        self.server = subprocess.Popen(
            ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-noreset", "-screen", "0", "800x600x24"],
            stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
        number = self.server.stdout.readline().strip()
        if not number:
            raise RuntimeError("Xvfb did not start")
        # Mesa is unloaded before the leak check runs, so all that it keeps looks lost.
        sanitizer = os.environ.get("ASAN_OPTIONS", "") + ":detect_leaks=0"
        self.environment = {**os.environ, "DISPLAY": f":{number}", "ASAN_OPTIONS": sanitizer}
        self.environment.pop("WAYLAND_DISPLAY", None)

    def close(self):
        self.server.terminate()
        self.server.communicate()

    def send(self, *words):
        """Runs xdotool, and returns what it prints."""
        return subprocess.run(["xdotool", *map(str, words)], env=self.environment, check=True,
                              stdout=subprocess.PIPE, text=True, timeout=PATIENCE).stdout.strip()

    def find_window(self, title):
        return self.send("search", "--sync", "--onlyvisible", "--name", title)


def wait_for(look, is_right):
    """Looks until the result is right, and returns it."""
    deadline = time.monotonic() + PATIENCE
    while not is_right(seen := look()):
        if time.monotonic() > deadline:
            raise AssertionError(f"gave up waiting, at {seen}")
        time.sleep(0.02)
    return seen


def _predict(kind, left, up, corner):
    if kind == 4:
        return min((left, up, corner), key=lambda near: abs(left + up - corner - near))
    return (0, left, up, (left + up) // 2)[kind]


def read_png(path):
    """The rows of an 8-bit RGB image with one data chunk, each a list of (r, g, b)."""
    data = path.read_bytes()
    assert data.startswith(b"\x89PNG\r\n\x1a\n")
    width, height = struct.unpack(">II", data[16:24])
    packed = zlib.decompressobj().decompress(data[data.index(b"IDAT") + 4:])
    rows, above = [], [0] * (3 * width + 3)
    for start in range(0, height * (3 * width + 1), 3 * width + 1):
        row = [0, 0, 0]
        for i, byte in enumerate(packed[start + 1:start + 1 + 3 * width]):
            row.append((byte + _predict(packed[start], row[i], above[i + 3], above[i])) % 256)
        rows.append(list(zip(row[3::3], row[4::3], row[5::3])))
        above = row
    return rows
