"""The vehicle that an Open-RMF fleet adapter's config file describes."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from typing import Any

from agvsim.scenarios.errors import listing
from agvsim.scenarios.readers.layouts.located_value import Item

_GRAVITY = 9.81


def fleet_from(root: Item, nodes: Mapping[str, Any], notices: list[str]) -> dict[str, Any]:
    config = root["rmf_fleet"]
    if not config:
        raise root.error("has no key `rmf_fleet`. Name a fleet adapter's config file.")
    linear, angular = config["limits"]["linear"], config["limits"]["angular"]
    robots = config["robots"].entries().values()
    speed = linear[0].number(least=1e-3)
    fleet: dict[str, Any] = {"name": config["name"].text("") or "agv", "speed": speed}
    fleet["count"] = max(1, len(robots))
    if linear[1]:
        fleet["acceleration"] = linear[1].number(least=1e-3)
    if angular:
        fleet["turn_time"] = _quarter_turn(*(angular[at].number(least=1e-3) for at in (0, 1)))
    if radius := config["profile"]["footprint"].number(0, least=0):
        fleet["length"] = fleet["width"] = 2 * radius
        # No other robot's footprint may come into the vicinity.
        if (gap := round(config["profile"]["vicinity"].number(0) - radius, 6)) > 0:
            fleet["gap"] = gap
    if config["reversible"].flag():
        fleet["reverse_speed"] = speed
    # Older configs keep the charger one level down.
    chargers = [
        (it["charger"] or it["rmf_config"]["charger"]["waypoint"]).text("") for it in robots
    ]
    if missing := [name for name in chargers if name and name not in nodes]:
        notices.append(
            f"The fleet's chargers {listing(missing)} are not in this graph. "
            "If the fleet uses another, set `layout.graph`."
        )
    elif chargers and all(chargers):
        fleet["start"] = chargers
        for name in chargers:
            nodes[name]["kind"] = "charger"
    if config["battery_system"]:
        drains = config["account_for_battery_drain"]
        if drains and not drains.flag():
            notices.append("Left out the battery, since the config does not account for its drain.")
        elif any(node.get("kind") == "charger" for node in nodes.values()):
            fleet["battery"] = _battery(config, speed, notices)
        else:
            notices.append("Left out the battery, since the graph has no charger.")
    if parts := list(_unsimulated(config)):
        notices.append(f"Not simulated from the fleet's config: {'; '.join(parts)}.")
    return fleet


def _unsimulated(config: Item) -> Iterator[str]:
    if config["tool_system"]["power"].number(0):
        yield "the tool's power"
    robots = config["robots"].entries().values()
    if any(it["finishing_request"] for it in (config, *robots)):
        yield "the finishing request (idle vehicles go to the nearest resting place)"
    if config["task_capabilities"]["delivery"].value is False:
        yield "that the fleet takes no deliveries"
    if config["task_assignment_strategy"]:
        yield "the task assignment strategy (the scenario's `policy` decides)"


def _quarter_turn(speed: float, acceleration: float) -> float:
    """Seconds, from rest to rest."""
    angle = math.pi / 2
    if speed**2 / acceleration > angle:
        return round(2 * math.sqrt(angle / acceleration), 2)
    return round(angle / speed + speed / acceleration, 2)


def _battery(config: Item, speed: float, notices: list[str]) -> dict[str, float]:
    system, mechanics = config["battery_system"], config["mechanical_system"]
    volts = system["voltage"].number(least=0)
    ambient = config["ambient_system"]["power"].number(0, least=0)
    mass, friction = (mechanics[key].number(0, least=0) for key in ("mass", "friction_coefficient"))
    battery = {
        "capacity": volts * system["capacity"].number(least=0),
        "drive_power": ambient + friction * mass * _GRAVITY * speed,
        "idle_power": ambient,
        "charge_power": volts * system["charging_current"].number(least=0),
    }
    for key, name in ("charge_below", "recharge_threshold"), ("charge_to", "recharge_soc"):
        if config[name]:
            battery[key] = config[name].number(least=0)
    notices.append(
        f"Took the power for driving as {battery['drive_power']:.0f} W: friction at full speed, "
        "and the ambient load."
    )
    return {key: round(value, 3) for key, value in battery.items()}
