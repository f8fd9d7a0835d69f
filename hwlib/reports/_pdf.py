"""A report printed to PDF by the user's own Chromium or Chrome."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from hwlib.reports._execute import ReportError

_COMMANDS = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome")
_MAC = ("Google Chrome", "Chromium")
_WINDOWS = ("Google/Chrome/Application/chrome.exe", "Microsoft/Edge/Application/msedge.exe")


def find_browser() -> str:
    """The browser that HWLIB_BROWSER names, or else the first one in a usual place."""
    if chosen := os.environ.get("HWLIB_BROWSER"):
        if found := shutil.which(chosen):
            return found
        raise ReportError(f"HWLIB_BROWSER must name Chromium or Chrome, but {chosen} is no program")
    roots = filter(None, map(os.environ.get, ("PROGRAMFILES", "PROGRAMFILES(X86)", "LOCALAPPDATA")))
    places = [*_COMMANDS, *(f"/Applications/{app}.app/Contents/MacOS/{app}" for app in _MAC)]
    places += [str(Path(root, program)) for root in roots for program in _WINDOWS]
    if found := next(filter(None, map(shutil.which, places)), None):
        return found
    raise ReportError(
        "a PDF needs Chromium or Chrome. Install one (on Debian: apt install chromium), "
        "or set HWLIB_BROWSER to its path."
    )


def print_pdf(page: Path, pdf: Path) -> None:
    """Print `page`, with its folded solutions open."""
    flags = ["--headless", "--disable-gpu", "--no-first-run", "--no-pdf-header-footer"]
    flags += ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        flags.append("--no-sandbox")  # Chromium does not start as root without it.
    # Beside the report, because a confined browser (a snap) cannot see the temporary folder.
    with tempfile.TemporaryDirectory(dir=pdf.parent, ignore_cleanup_errors=True) as scratch:
        unfolded = Path(scratch, "page.html")
        unfolded.write_bytes(page.read_bytes().replace(b"<details>", b"<details open>"))
        flags += [f"--user-data-dir={Path(scratch, 'profile')}", f"--print-to-pdf={pdf}"]
        command = [find_browser(), *flags, unfolded.as_uri()]
        try:
            run = subprocess.run(command, capture_output=True, timeout=300, check=False)
        except (OSError, subprocess.TimeoutExpired) as error:
            raise ReportError(f"the browser did not print the PDF: {error}") from None
    if not pdf.is_file():
        said = run.stderr.decode(errors="replace").strip()[-300:]
        raise ReportError(f"the browser did not print the PDF. {said}".strip())
