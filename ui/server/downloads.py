"""How stored files are handed to a browser."""

from __future__ import annotations

import re
from pathlib import Path

from fastapi.responses import FileResponse


def file_name(scenario: str) -> str:
    return re.sub(r"[^\w-]+", "-", scenario).strip("-") or "scenario"


def apart(path: Path, media_type: str) -> FileResponse:
    """A document that runs no script and fetches nothing, even in a tab of its own."""
    policy = "sandbox allow-modals; default-src data:; style-src 'unsafe-inline'"
    return FileResponse(path, media_type=media_type, headers={"content-security-policy": policy})
