"""The policies that are compared when the user names none."""

from __future__ import annotations

from agvsim.dispatch.registry import worth_comparing
from agvsim.scenarios.loading.load import Scenario
from agvsim.sim.traffic.road_map import RoadMap


def default_policies(scenario: Scenario) -> list[str]:
    """The scenario's own comes first, as the baseline."""
    spec = scenario.spec
    one_ended = [
        *(order for order in spec.orders if not (order.source and order.target)),
        *(stream for stream in spec.streams if not (stream.sources and stream.targets)),
    ]
    trains = {fleet.name for fleet in spec.fleet if fleet.tour}
    from_depots = any(not it.source and it.fleet not in trains for it in spec.supplies)
    depots = [node.id for node in spec.layout.nodes if node.kind == "depot"]
    names = worth_comparing(
        depot_orders=bool(one_ended) or from_depots,
        pooled_orders=any(load.pool for load in one_ended),
        is_tree=bool(depots) and RoadMap.of(spec).is_tree(depots[0]),
    )
    return list(dict.fromkeys([spec.policy.name, *names]))
