"""Routes from PyVRP, limited by iterations so that they repeat."""

from __future__ import annotations

import warnings
from math import ceil, floor, inf
from typing import Any

import numpy as np

from agvsim.dispatch.routing.problem import Depot, Route, Routing
from agvsim.dispatch.routing.tours import oriented

ITERATIONS_PER_CUSTOMER = 100
MOST_ITERATIONS = 10_000
LONG_SCALED_DISTANCE = 100_000


def pyvrp_routes(problem: Routing, effort: float = 1) -> list[Route] | None:
    """None if it finds no plan within the depots' vehicles and longest routes."""
    import pyvrp
    from pyvrp.stop import MaxIterations

    customers, depots = problem.customers, problem.working_depots
    if not customers:
        return []
    # PyVRP counts in whole numbers, and its penalties suit distances and loads of a like size.
    # A huge distance marks a forbidden leg, and must not round the real ones to nothing.
    lengths = problem.distance[problem.distance > 0]
    longest = min(lengths.max(), 20 * np.quantile(lengths, 0.1)) if lengths.size else 1
    scale = LONG_SCALED_DISTANCE / longest
    scaled = (problem.distance * scale).clip(max=10_000 * LONG_SCALED_DISTANCE)
    heaviest = max(problem.load([customer]) for customer in customers)
    unit = max(1, LONG_SCALED_DISTANCE // 100 // max(1, heaviest))
    distance: Any = np.rint(scaled).astype(np.int64)
    duration: Any = np.ceil(scaled).astype(np.int64)
    for matrix in distance, duration:
        np.fill_diagonal(matrix, 0)

    def vehicle_type(number: int, depot: Depot) -> pyvrp.VehicleType:
        capacity = min(depot.capacity or inf, problem.load(customers))
        return pyvrp.VehicleType(
            num_available=min(depot.vehicles or len(customers), len(customers)),
            capacity=[int(capacity) * unit],
            start_depot=number,
            end_depot=number,
            shift_duration=floor(min((depot.longest_route or inf) * scale, 2**60)),
        )

    data = pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in distance],
        clients=[
            pyvrp.Client(
                customer,
                delivery=[problem.load([customer]) * unit],
                service_duration=ceil(problem.service[customer] * scale) if problem.service else 0,
            )
            for customer in customers
        ],
        depots=[pyvrp.Depot(depot.node) for depot in depots],
        vehicle_types=[vehicle_type(*numbered) for numbered in enumerate(depots)],
        distance_matrices=[distance],
        duration_matrices=[duration],
    )
    iterations = ceil(effort * min(ITERATIONS_PER_CUSTOMER * len(customers), MOST_ITERATIONS))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # it warns while it finds no feasible plan
        best = pyvrp.solve(data, MaxIterations(iterations), collect_stats=False).best
    if not best.is_feasible():
        return None
    return [
        oriented(
            problem,
            Route(
                depots[route.start_depot()].node,
                [customers[stop.idx] for stop in route if stop.is_client()],
            ),
        )
        for route in best.routes()
    ]
