"""A planner that uses every power of the protocol at random, and always within the rules."""

import random

from agvsim import Plan, Standby, Trip
from agvsim.dispatch.rules import Nearest


class Fickle:
    looks_ahead = True

    def __init__(self, nodes, seed):
        self._nodes, self._random, self._whims = nodes, random.Random(seed), 60

    def plan(self, request):
        trips, draw = list(Nearest().plan(request).trips), self._random
        taken = {stop.order for trip in trips for stop in trip.stops}
        for vehicle in request.vehicles:
            old = request.under_way(vehicle)
            if not old or not self._whims or draw.random() < 0.5:
                continue
            self._whims -= 1
            stops = list(old.stops) if old.aboard or draw.random() < 0.5 else []
            spare = [o for o in request.orders if o.id not in taken and vehicle.id in o.vehicles]
            if spare := [o for o in spare if o.id not in old.orders]:
                taken.add((order := draw.choice(spare)).id)
                stops += request.trip(vehicle, order).stops
            trips.append(Trip(vehicle.id, stops, replaces=True))
        standby = []
        for vehicle in request.idle:
            if self._whims and draw.random() < 0.5:
                self._whims -= 1
                until = draw.choice([None, None, request.time + draw.uniform(0, 300)])
                standby.append(Standby(vehicle.id, draw.choice(self._nodes), until))
        return Plan(trips, standby=standby)
