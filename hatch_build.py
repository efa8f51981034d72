"""Installs the clone under the one name `agvsim`, with its compiled core if that can be built.

pyproject.toml maps the wheel's folders.
"""

import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

# The files at the clone's top, and their names within the package.
TOP_FILES = {"agvsim.py": "__init__.py", "_core.py": "_core.py", "py.typed": "py.typed"}
POINTER = '''"""An editable install: this file hands over to the clone's own."""

import importlib.util
import sys

spec = importlib.util.spec_from_file_location(__name__, {original!r})
sys.modules[__name__] = importlib.util.module_from_spec(spec)
spec.loader.exec_module(sys.modules[__name__])
'''


class OnePackage(BuildHookInterface):
    """A wheel gets agvsim.py as its `__init__`, and an editable install gets a pointer to it.

    The clone stays off `sys.path`, where its `sim` and `ui` would hide a planner's own modules.
    """

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self._scratch = TemporaryDirectory()
        if version != "editable":
            build_data["force_include"] |= TOP_FILES
            if self._compile(core := Path(self._scratch.name, "_compiled")):
                build_data["force_include"][str(core)] = "_compiled"
                build_data["pure_python"], build_data["infer_tag"] = False, True
            return
        self._compile(Path(self.root, "_compiled"))
        pointer = Path(self._scratch.name, "agvsim.py")
        pointer.write_text(POINTER.format(original=str(Path(self.root, "agvsim.py"))), "utf-8")
        build_data["force_include_editable"][str(pointer)] = "__init__.py"
        with suppress(OSError):  # Windows may forbid links, and only type checkers need them
            self._link_for_type_checkers()

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._scratch.cleanup()

    def _compile(self, folder: Path) -> bool:
        """Without a C compiler this fails, and the package is whole all the same."""
        if os.environ.get("AGVSIM_PURE_PYTHON"):
            return False
        command = sys.executable, Path(self.root, "compile_core.py"), folder
        done = subprocess.run(command, capture_output=True, text=True, errors="replace")
        if done.returncode:
            said = (done.stdout + done.stderr)[-2000:]
            self.app.display_warning(f"The core was not compiled, so it will run slower.\n{said}")
        return not done.returncode

    def _link_for_type_checkers(self) -> None:
        """They go by folders, so they get links that are laid out as the wheel is."""
        config = self.build_config.target_config
        package = Path(self.root, *config["dev-mode-dirs"], "agvsim")
        package.mkdir(parents=True, exist_ok=True)
        for source, name in (TOP_FILES | {name: name for name in config["only-include"]}).items():
            (package / name).unlink(missing_ok=True)
            (package / name).symlink_to(Path(self.root, source))
