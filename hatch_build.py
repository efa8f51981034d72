"""Makes agvsim.py the `__init__` of the wheel's one package. pyproject.toml maps the folders."""

from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class OnePackage(BuildHookInterface):
    """An editable install reads the clone, where a copy of the file would hide the original."""

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version != "editable":
            build_data["force_include"]["agvsim.py"] = "__init__.py"
            build_data["force_include"]["py.typed"] = "py.typed"
