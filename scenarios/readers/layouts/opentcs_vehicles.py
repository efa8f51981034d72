"""The vehicles of an openTCS model, as fleets."""

from __future__ import annotations

import math
from collections.abc import Container
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

from agvsim.scenarios.errors import listing
from agvsim.scenarios.readers.layouts.opentcs_xml import MILLIMETRES, ModelFile, figure, property_of

# A model has levels in percent, but neither the battery's size nor what drains it.
ASSUMED_BATTERY = {"capacity": 1200, "drive_power": 300, "idle_power": 20, "charge_power": 1500}
_ENERGY_LEVELS = {"Critical": 30, "Good": 90, "FullyRecharged": 95}  # and those of the demo plant


class _VehicleType(NamedTuple):
    speed: float
    reverse_speed: float  # infinite if it is no lower than `speed`
    backs_out_at: float  # 0 unless it states a reverse speed
    length: float
    width: float  # this and the next two are 0 if they are not stated
    acceleration: float
    deceleration: float
    energy_levels: tuple[float, ...]  # in percent, or none if the vehicle states none


class ModelVehicles:
    """One fleet for each combination of speeds, size and energy levels."""

    def __init__(self, model: ModelFile, points: Container[str], notices: list[str]) -> None:
        self._model, self._notices = model, notices
        starts: dict[_VehicleType, list[str | None]] = {}
        for vehicle in model.root.findall("vehicle"):
            point = property_of(vehicle, "loopback:initialPosition") or ""
            starts.setdefault(self._type(vehicle), []).append(point if point in points else None)
        self.fleets: list[dict[str, Any]] = []
        self.reverse_speeds: dict[str, float] = {}  # by fleet; 0 for one that cannot reverse
        for number, (kind, places) in enumerate(starts.items(), 1):
            name = "agv" if len(starts) == 1 else f"type{number}"
            self.fleets.append(self._fleet(name, kind, places))
            self.reverse_speeds[name] = kind.reverse_speed
        if any("battery" in fleet for fleet in self.fleets):
            notices.append(
                "Assumed a battery for the vehicles' energy levels: {capacity} Wh, {drive_power} W "
                "driving, {idle_power} W standing, {charge_power} W charging.".format(
                    **ASSUMED_BATTERY
                )
            )

    def _type(self, vehicle: Element) -> _VehicleType:
        size, box = self._model.size, vehicle.find("boundingBox")
        forward, backward = size(vehicle, "maxVelocity", 0), math.inf
        if forward:
            backward = size(vehicle, "maxReverseVelocity", math.inf)
        return _VehicleType(
            speed=forward or 1.0,
            reverse_speed=backward if backward < forward else math.inf,
            backs_out_at=min(backward, forward) if backward < math.inf else 0.0,
            length=size(vehicle if box is None else box, "length", 0) or 1.0,
            width=0.0 if box is None else size(box, "width", 0),
            acceleration=_rate(vehicle, "acceleration"),
            deceleration=_rate(vehicle, "deceleration"),
            energy_levels=self._energy_levels(vehicle),
        )

    def _fleet(self, name: str, kind: _VehicleType, starts: list[str | None]) -> dict[str, Any]:
        fleet = {"name": name, "count": len(starts), "speed": kind.speed, "length": kind.length}
        stated = {
            "width": kind.width,
            "reverse_speed": kind.backs_out_at,
            "acceleration": kind.acceleration,
            "deceleration": kind.deceleration,
        }
        fleet |= {key: value for key, value in stated.items() if value}
        if battery := self._battery(name, kind.energy_levels):
            fleet["battery"] = battery
        if all(starts):
            fleet["start"] = starts
        elif known := list(filter(None, starts)):
            self._notices.append(
                f"Ignored the start points {listing(known)}, as other vehicles of {name} have none."
            )
        return fleet

    def _energy_levels(self, vehicle: Element) -> tuple[float, ...]:
        model = self._model
        usual = {f"energyLevel{name}": level for name, level in _ENERGY_LEVELS.items()}
        stated = {key: model.number(vehicle, key) for key in usual if key in vehicle.attrib}
        for key, level in stated.items():
            if not 0 <= level <= 100:
                raise model.error(vehicle, f"{key} is {level:g}. Give 0 to 100.")
        return tuple((usual | stated).values()) if stated else ()

    def _battery(self, fleet: str, levels: tuple[float, ...]) -> dict[str, float] | None:
        if not levels:
            return None
        critical, good, full = levels
        if full < critical + 1:
            self._notices.append(
                f"The energy levels of {fleet} leave no room to charge: no battery."
            )
            return None
        top_up = max(critical, min(good, full - 1))
        marks = {"charge_below": critical, "top_up_below": top_up, "charge_to": full}
        return ASSUMED_BATTERY | {key: level / 100 for key, level in marks.items()}


def _rate(vehicle: Element, name: str) -> float:
    """In m/s², from the loopback driver's settings. Its deceleration is negative."""
    stated = vehicle.find(f"property[@name='loopback:{name}']")
    rate = 0.0 if stated is None else abs(figure(stated, "value")) / MILLIMETRES
    return rate if rate < math.inf else 0.0
