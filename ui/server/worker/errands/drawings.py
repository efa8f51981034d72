"""A drawing as the floor's background, and the lanes that fit on it."""

from __future__ import annotations

import base64
from dataclasses import asdict

from agvsim.scenarios.readers.drawings.background import read_background
from agvsim.scenarios.readers.drawings.found_lanes import lanes_on_picture
from agvsim.ui.server.messages.editing import Data, DrawingFiles, LanesWanted
from agvsim.ui.server.worker.page_words import in_page_words


def background(asked: DrawingFiles) -> Data:
    found = read_background(
        asked.files.get(asked.name, b""),
        asked.name,
        page=asked.page,
        others=asked.files,
        wall_layers=asked.wall_layers,
        route_layers=asked.route_layers,
        unit=asked.unit,
    )
    return asdict(found) | {"notices": list(map(in_page_words, found.notices))}


def lanes(asked: LanesWanted, picture: bytes) -> Data:
    found = lanes_on_picture(
        f"data:image;base64,{base64.b64encode(picture).decode()}",
        x=asked.x,
        y=asked.y,
        width=asked.width,
        vehicle_width=asked.vehicle_width,
        clearance=asked.clearance,
        stations=[station.model_dump() for station in asked.stations],
        parking=asked.parking,
    )
    return asdict(found)
