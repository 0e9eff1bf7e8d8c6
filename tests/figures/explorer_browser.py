"""The Chromium on PATH, for the explorer's tests and its benchmark."""

import shutil
from contextlib import contextmanager

from playwright.sync_api import sync_playwright

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
NO_BACKGROUND_CONNECTIONS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
]


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        flags = ["--disable-gpu", *NO_BACKGROUND_CONNECTIONS]
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=flags)
