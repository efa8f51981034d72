"""The routes of a solved problem."""

from __future__ import annotations

from agvsim.dispatch.solving import Answer

MOST_ROUTES_SHOWN = 30
MOST_STOPS_SHOWN = 40


def print_routes(found: Answer) -> None:
    routes = found["routes"]
    for route in routes[:MOST_ROUTES_SHOWN]:
        stops, sign = route["stops"], "" if "depot" in route else "+"
        shown = [
            f"{stop['node']} ({stop['amount']:{sign}})" if stop["amount"] else str(stop["node"])
            for stop in stops[:MOST_STOPS_SHOWN]
        ]
        if len(stops) > MOST_STOPS_SHOWN:
            shown.append(f"and {len(stops) - MOST_STOPS_SHOWN:,} more")
        start = f"from {route['depot']}: " if "depot" in route else ""
        print(f"  {start}{', '.join(shown)}")
    if len(routes) > MOST_ROUTES_SHOWN:
        print(f"  and {len(routes) - MOST_ROUTES_SHOWN:,} more; --json prints them all")
