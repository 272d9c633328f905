"""Print each dependency pinned to the lowest version that pyproject.toml allows, as constraints for pip."""

import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text(encoding="utf-8"))["project"]
extras = [needs for extra, needs in project["optional-dependencies"].items() if extra not in ("all", "dev")]
for requirement in (each for needs in (project["dependencies"], *extras) for each in needs):
    name, lowest = requirement.split(">=")
    print(f"{name}=={lowest}")
