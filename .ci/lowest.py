"""Prints each lower bound in pyproject.toml as an exact pin, for `make test-lowest`."""

import re
import tomllib
from pathlib import Path

settings = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))
project = settings["project"]
# What a user installs. The tools for testing and linting have no bounds.
for requirement in (
    *settings["build-system"]["requires"],
    *project["dependencies"],
    *project["optional-dependencies"]["cluster"],
):
    bound = re.match(r"([\w.-]+)(?:\[.*\])?\s*>=\s*([\w.]+)", requirement)
    if bound is None:
        raise SystemExit(
            f"pyproject.toml: {requirement!r} has no lower bound. Write name>=version."
        )
    print(f"{bound[1]}=={bound[2]}")
