"""Run the manual: every `sh`, `console` and `python` block of each page, in order, and check its links.

A `console` block is a command after `$ `, then the output that it must print. Blocks marked `text` are not run.
"""

import os
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), ROOT / "sample_data" / "README.md"]
_BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def faults_of_blocks(page):
    """Each page runs in a folder of its own, which holds the sample data and nothing else."""
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "sample_data").symlink_to(ROOT / "sample_data")
        for language, text in _BLOCK.findall(page.read_text(encoding="utf-8")):
            script, expected = text, None
            if language == "console":
                script, _, expected = text.removeprefix("$ ").partition("\n")
            elif language not in ("sh", "python"):
                continue
            shell = [sys.executable] if language == "python" else ["bash", "-euo", "pipefail"]
            done = subprocess.run(
                [*shell, "-c", script],
                cwd=folder,
                env=environment,
                stdin=subprocess.DEVNULL,
                capture_output=True,
                encoding="utf-8",
            )
            if done.returncode:
                yield f"exit {done.returncode} from\n{script}\n{done.stderr}"
            elif expected is not None and expected not in done.stdout + done.stderr:
                yield f"{script}\nnow prints\n{done.stdout}{done.stderr}"


def faults_of_links(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose_of(page)):
        linked = page.parent / target if target else page
        if not linked.exists() or (anchor and anchor not in anchors_of(linked)):
            yield f"broken link to {target}#{anchor}"


def prose_of(page):
    return _BLOCK.sub("", page.read_text(encoding="utf-8"))


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)$", prose_of(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def faults_of(page):
    return [f"{page.relative_to(ROOT)}: {fault}" for fault in (*faults_of_links(page), *faults_of_blocks(page))]


def main():
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        faults = [fault for found in pool.map(faults_of, PAGES) for fault in found]
    print(*faults, f"{len(PAGES)} pages, {len(faults)} faults", sep="\n")
    sys.exit(bool(faults))


if __name__ == "__main__":
    main()
