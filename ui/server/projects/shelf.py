"""The folder that holds all projects, and projects as zip files."""

from __future__ import annotations

import io
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath

from agvsim.scenarios.errors import InputError
from agvsim.ui.server.projects.names import Missing, inside, is_fit, unused
from agvsim.ui.server.projects.project import FIRST_VARIANT, PICTURE_TYPES, Data, Project

DEFAULT_FOLDER = "agvsim-projects"  # in the home folder
MOST_UNPACKED_BYTES = 500 << 20
MOST_UNPACKED_FILES = 5_000
_SUFFIXES = {".json", ".csv", ".html", ".txt", *PICTURE_TYPES}  # no code among them


class Shelf:
    """The projects in one folder, which is made when the first is saved."""

    def __init__(self, folder: Path | None) -> None:
        self.folder = (folder or Path.home() / DEFAULT_FOLDER).expanduser().absolute()

    def all(self) -> list[Project]:
        """The one that changed last comes first."""
        folders = (it for it in self.folder.glob("*") if is_fit(it.name) and not it.is_symlink())
        projects = [project for project in map(Project, folders) if project.variants()]
        return sorted(projects, key=Project.changed, reverse=True)

    def place_of(self, name: str) -> Project:
        """Whether it exists or not."""
        return Project(inside(self.folder, name))

    def get(self, name: str) -> Project:
        if not (project := self.place_of(name)).variants():
            raise Missing(f"There is no project {name!r} in {self.folder}.")
        return project

    def add(self, wish: str, scenario: Data) -> Project:
        with self._staged(wish) as project:
            project.add(FIRST_VARIANT, scenario)
        return project

    def rename(self, project: Project, wish: str) -> None:
        project.folder = project.folder.rename(unused(self.folder, wish, own=project.folder))

    def unpack(self, wish: str, archive: bytes) -> Project:
        """Always as a new project, so that an upload replaces nothing."""
        with self._staged(wish) as project:
            for steps, content in _entries(wish, archive):
                path = inside(project.folder, *steps)
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(content)
            if not project.variants() or (project.folder / "summary.json").exists():
                raise InputError(f"{wish}: holds no project. Choose a zip that the editor saved.")
        return project

    @contextmanager
    def _staged(self, wish: str) -> Iterator[Project]:
        """The project appears once it is complete."""
        self.folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".", dir=self.folder) as scratch:
            project = Project(Path(scratch, "project"))
            yield project
            self.rename(project, wish)


def packed(folder: Path) -> bytes:
    """A zip of the folder, without hidden files and links."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        for path in sorted(folder.rglob("*")):
            steps = path.relative_to(folder).parts
            if path.is_file() and not path.is_symlink() and all(map(is_fit, steps)):
                archive.write(path, "/".join((folder.name, *steps)))
    return content.getvalue()


def _entries(name: str, content: bytes) -> Iterator[tuple[tuple[str, ...], bytes]]:
    """Each file's path within the project. Those that no project has are passed over."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            paths = {it: PurePosixPath(it.filename) for it in archive.infolist() if not it.is_dir()}
            kept = {
                entry: path.parts
                for entry, path in paths.items()
                if path.suffix in _SUFFIXES and all(map(is_fit, path.parts))
            }
            size = sum(entry.file_size for entry in kept)
            if size > MOST_UNPACKED_BYTES or len(kept) > MOST_UNPACKED_FILES:
                raise InputError(f"{name}: is too large. Unpack it into the projects' folder.")
            tops = {steps[0] if steps[1:] else None for steps in kept.values()}
            is_wrapped = len(tops) == 1 and None not in tops
            for entry, steps in kept.items():
                yield steps[is_wrapped:], archive.read(entry)
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError) as error:
        raise InputError(f"{name}: cannot be unpacked ({error}). Download it again.") from None
