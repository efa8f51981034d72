"""Packs a user's planner, so that a process without their disk can run it."""

from __future__ import annotations

import ast
import os
import pickle
import sys
import sysconfig
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, chdir, contextmanager, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from agvsim.scenarios.errors import InputError
from agvsim.sim.study.execution.fingerprint import digest

LARGEST_DATA_FILE = 64 << 20


@dataclass(frozen=True)
class Parcel:
    """A planner's file, the modules beside it that it imports, and the files that they name."""

    folder: str
    main: str
    files: Mapping[str, bytes] = field(repr=False)  # by their names within the folder
    origins: Mapping[str, str] = field(repr=False)

    @property
    def digest(self) -> str:
        return digest(*(part for name in sorted(self.files) for part in (name, self.files[name])))

    def is_at_home(self) -> bool:
        try:
            return all(Path(at).read_bytes() == self.files[n] for n, at in self.origins.items())
        except OSError:
            return False

    def write(self, folder: Path) -> None:
        for name, content in self.files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content)


def pack(path: Path, options: Mapping[str, object], *, with_data: bool = True) -> Parcel:
    path = path.resolve()
    folder = path.parent
    origins, unread = {path.name: path}, [path]
    texts = [value for value in options.values() if isinstance(value, str)]
    while unread:
        file = unread.pop()
        with suppress(SyntaxError, ValueError):  # loading the planner reports it
            for node in ast.walk(ast.parse(file.read_bytes())):
                if isinstance(node, ast.Constant) and isinstance(node.value, str):
                    texts.append(node.value)
                for module in _imported(node, file, folder):
                    if (name := module.relative_to(folder).as_posix()) not in origins:
                        origins[name] = module
                        unread.append(module)
    if with_data:
        origins = dict(_named_files(texts, folder)) | origins
    files = {name: file.read_bytes() for name, file in origins.items()}
    return Parcel(str(folder), path.name, files, {n: str(file) for n, file in origins.items()})


def _imported(node: ast.AST, file: Path, folder: Path) -> Iterator[Path]:
    if isinstance(node, ast.Import):
        start, names = folder, [alias.name for alias in node.names]
    elif isinstance(node, ast.ImportFrom):
        start = file.parents[min(node.level, len(file.parents)) - 1] if node.level else folder
        names = [f"{node.module or ''}.{alias.name}".lstrip(".") for alias in node.names]
    else:
        return
    for name in names:
        place, parts = start, name.split(".")
        if start.is_relative_to(folder) and not (start == folder and parts[0] == "agvsim"):
            for part in parts:
                place /= part
                yield from filter(os.path.isfile, [Path(f"{place}.py"), place / "__init__.py"])


def _named_files(texts: Iterable[str], folder: Path) -> Iterator[tuple[str, Path]]:
    """Those at or below the planner's folder, or else the working folder."""
    for name in map(Path, texts):
        if not name.anchor and ".." not in name.parts:
            file = next(filter(os.path.isfile, [folder / name, Path.cwd() / name]), None)
            if file and os.access(file, os.R_OK) and file.stat().st_size <= LARGEST_DATA_FILE:
                yield name.as_posix(), file


@contextmanager
def unpacked(parcel: Parcel, scratch: Path) -> Iterator[Path]:
    """The planner's file: the original while that is unchanged, or else a copy."""
    with ExitStack() as stack:
        folder = Path(parcel.folder) if parcel.is_at_home() else scratch / parcel.digest
        stack.enter_context(forgetting(folder, parcel.files))
        if str(folder) != parcel.folder:
            parcel.write(folder)
            if parcel.folder in sys.path:
                sys.path.insert(sys.path.index(parcel.folder), str(folder))
            stack.enter_context(chdir(folder))
        yield folder / parcel.main


@contextmanager
def forgetting(folder: Path, names: Iterable[str]) -> Iterator[None]:
    """Unloads a planner's modules afterwards, so that no run inherits their state or names."""
    path, loaded = sys.path[:], set(sys.modules)
    tops = {folder / Path(name).parts[0] for name in names}
    try:
        yield
    finally:
        for name in sorted(set(sys.modules) - loaded, reverse=True):  # packages after their parts
            module = vars(sys.modules[name]) if hasattr(sys.modules[name], "__dict__") else {}
            places = [module.get("__file__") or "", *(module.get("__path__") or ())]
            if any(Path(place).is_relative_to(top) for place in places for top in tops):
                del sys.modules[name]
        sys.path[:] = path


def pickled(planner: object) -> bytes:
    """Unless its class is installed, with that code and the modules beside it that it imports."""
    import cloudpickle

    kind = planner if isinstance(planner, type) else type(planner)
    module = sys.modules.get(kind.__module__)
    file = Path(getattr(module, "__file__", None) or sysconfig.get_path("purelib"))
    is_installed = "site-packages" in file.parts or kind.__module__.split(".")[0] == "agvsim"
    with ExitStack() as stack:
        if not is_installed and kind.__module__ not in cloudpickle.list_registry_pickle_by_value():
            cloudpickle.register_pickle_by_value(module)
            stack.callback(cloudpickle.unregister_pickle_by_value, module)
        try:
            content = cloudpickle.dumps(planner)
        except Exception as error:
            raise InputError(
                f"policy: {kind.__name__} cannot be copied to another process ({error}). "
                'Put it in a file, and name it as "file.py:Name".'
            ) from None
    helpers = None
    if not is_installed and "." not in kind.__module__ and file.suffix == ".py" and file.is_file():
        helpers = pack(file, {}, with_data=False)
        # The class is in the pickle, so an edit of its own file changes nothing.
        others = {name: at for name, at in helpers.origins.items() if name != helpers.main}
        helpers = replace(helpers, origins=others)
    return pickle.dumps((content, helpers))


@contextmanager
def unpickled(packed: bytes, scratch: Path) -> Iterator[Any]:
    """A fresh planner. A process that cannot import its helpers where they are gets copies."""
    content, helpers = pickle.loads(packed)
    with ExitStack() as stack:
        if helpers and not (helpers.is_at_home() and _is_on_path(helpers.folder)):
            helpers.write(folder := scratch / helpers.digest)
            stack.enter_context(forgetting(folder, helpers.files))
            sys.path.insert(0, str(folder))
        given = pickle.loads(content)
        yield given() if isinstance(given, type) else given


def _is_on_path(folder: str) -> bool:
    return any(str(Path(entry).resolve()) == folder for entry in sys.path)
