import agvsim


class Farthest:
    """Gives each order, most urgent first, the idle vehicle that is farthest away."""

    def plan(self, request: agvsim.Request) -> agvsim.Plan:
        idle, trips = list(request.idle), []
        for order in request.orders:
            able = [vehicle for vehicle in idle if request.can_take(vehicle, order)]
            if able:
                scores = {vehicle.id: request.approach(vehicle, order) for vehicle in able}
                chosen = max(able, key=lambda vehicle: scores[vehicle.id])
                idle.remove(chosen)
                trips.append(request.trip(chosen, order, scores=scores))
        return agvsim.Plan(trips, reason="farthest vehicle")
