"""Headless Chromium, for the report's picture and its tests."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)

_OFFLINE = ("--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync")


def browse(page: Path, *flags: str) -> str:
    """Open a local file with these flags, and return what the browser prints."""
    if CHROMIUM is None:
        raise SystemExit("Chromium is not on PATH.")
    # Chromium will not start as root with its sandbox on.
    as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        command = [CHROMIUM, "--headless", "--disable-gpu", "--no-first-run", f"--user-data-dir={profile}", *_OFFLINE]
        arguments = [*command, *as_root, *flags, page.resolve().as_uri()]
        return subprocess.run(arguments, capture_output=True, check=True, timeout=120, encoding="utf-8").stdout
