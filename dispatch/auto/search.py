"""Improves the schedules: take some loads or tours out, and put each back where it costs least."""

from __future__ import annotations

from heapq import nlargest, nsmallest
from math import inf
from random import Random
from typing import NamedTuple

from agvsim.dispatch.auto.joining import joined
from agvsim.dispatch.auto.schedule import Schedule
from agvsim.dispatch.auto.trips import Load, Tour, TravelTimes

MOST_VEHICLES_TRIED = 12
MOST_LOADS_REMOVED = 8
SPLIT_CHANCE = 0.3  # that a round may split a load to fill a tour
WHOLE_TOUR_CHANCE = 0.25


class _Offer(NamedTuple):
    number: int  # of the schedule
    position: int
    replacing: bool
    tour: Tour
    units: int


class Search:
    """A large neighbourhood search over the vehicles' `schedules`, which it changes in place."""

    def __init__(self, schedules: list[Schedule], random: Random) -> None:
        self.schedules = schedules
        self._random = random
        self._single_loads = all(schedule.travel.capacity == 1 for schedule in schedules)

    def add(self, load: Load, splitting: bool = False) -> bool:
        """False if no vehicle can get there. `splitting` lets a part fill a tour's last room."""
        while load.units:
            best = self._best_offer(load, splitting and load.order.splittable)
            if best is None:
                return False
            self._put(best.number, best.position, best.replacing, best.tour)
            load = load.part(load.units - best.units)
        return True

    def offer_to_idle(self) -> None:
        """Each idle vehicle without a tour tries the nearest ones that others are yet to load."""
        for number in [
            n for n, it in enumerate(self.schedules) if it.vehicle.idle and not it.tours
        ]:
            idle = self.schedules[number]
            offers = [
                (begins - idle.travel.drive(idle.start.node, tour.first, False), other, position)
                for other, schedule in enumerate(self.schedules)
                for position, tour in enumerate(schedule.tours[:3])
                if not tour.is_pinned and (begins := schedule.start_of(position)) > tour.ready
            ]
            for gain, other, position in nlargest(2, offers):
                if gain > 0 and self._hand_over(other, position, number):
                    break

    def _hand_over(self, giver: int, position: int, taker: int) -> bool:
        old, idle = self.schedules[giver], self.schedules[taker]
        tour = idle.travel.tour(old.tours[position].calls)
        if tour.room < 0 or any(idle.vehicle.id not in it.order.vehicles for it in tour.loads()):
            return False
        rest = old.having(old.tours[:position] + old.tours[position + 1 :])
        if rest.cost + (busy := idle.having([tour])).cost >= old.cost:
            return False
        self.schedules[giver], self.schedules[taker] = rest, busy
        return True

    def improve(self, rounds: int, patience: int) -> None:
        """It stops early after `patience` rounds in a row without a gain."""
        fruitless = 0
        for _ in range(rounds):
            before = list(self.schedules)
            tours = [t for s in before for t in s.tours if not t.is_pinned or t.loads()]
            if not tours:
                return
            by_tours = self._single_loads or self._random.random() < WHOLE_TOUR_CHANCE
            done = self._move_tours() if by_tours else self._move_loads(tours)
            cost, earlier = _cost(self.schedules) if done else inf, _cost(before)
            if cost > earlier * (1 - 1e-13):  # a tie keeps the plan
                self.schedules = before
            fruitless = fruitless + 1 if self.schedules is before else 0
            if fruitless == patience:
                return

    def _put(self, number: int, position: int, replacing: bool, tour: Tour) -> None:
        tours = list(self.schedules[number].tours)
        tours[position : position + replacing] = [tour]
        self.schedules[number] = self.schedules[number].having(tours)

    def _able(self, loads: list[Load]) -> list[tuple[int, Schedule]]:
        """In a large fleet, those that could be there soonest."""
        able = list(enumerate(self.schedules))
        for load in loads:
            allowed = load.order.vehicles
            able = [entry for entry in able if entry[1].vehicle.id in allowed]
        if len(able) <= MOST_VEHICLES_TRIED:
            return able
        place = loads[0].calls()[0].node

        def soonest(entry: tuple[int, Schedule]) -> float:
            drive, least = entry[1].travel.drive, inf
            for time, node in entry[1].places:
                if time < least and (time := time + drive(node, place, False)) < least:
                    least = time
            return least

        return sorted(able, key=soonest)[:MOST_VEHICLES_TRIED]

    def _best_offer(self, load: Load, splitting: bool) -> _Offer | None:
        """By the cost for each unit: a tour of its own, or a place on another."""
        best, least = None, inf
        alone: dict[TravelTimes, tuple[Tour, Load]] = {}
        able = self._able([load])
        for number, schedule in able:
            travel = schedule.travel
            if travel not in alone:
                part = load.part(min(load.units, travel.capacity))
                alone[travel] = travel.tour(part.calls()), part
            tour, part = alone[travel]
            cost, position = schedule.cheapest_position(tour, least * part.units)
            if cost < least * part.units:
                best, least = _Offer(number, position, False, tour, part.units), cost / part.units
        for number, schedule in able:
            if schedule.travel.capacity == 1:
                continue
            own, part = alone[schedule.travel]
            for position, host in enumerate(schedule.tours):
                spare = least * part.units - schedule.cost_of_riding(own, position)
                if spare <= 0:
                    break
                longest = spare / schedule.cost_of_a_second(position)
                for tour, units in joined(
                    host, schedule.free[position][1], own, longest, splitting
                ):
                    if (cost := schedule.added_cost(tour, position, True)) < least * units:
                        best, least = _Offer(number, position, True, tour, units), cost / units
        return best

    def _move_tours(self) -> bool:
        draw, before = self._random, list(self.schedules)
        places = [
            (n, at)
            for n, s in enumerate(before)
            for at, tour in enumerate(s.tours)
            if not tour.is_pinned
        ]
        moved = draw.sample(places, min(len(places), draw.randint(1, 3)))
        firsts = [(n, 0) for n, s in enumerate(before) if s.tours and s.vehicle.idle]
        if firsts and (first := draw.choice(firsts)) not in moved:
            moved.append(first)
            draw.shuffle(moved)
        for number in {number for number, _ in moved}:
            tours = enumerate(before[number].tours)
            kept = [tour for position, tour in tours if (number, position) not in moved]
            self.schedules[number] = before[number].having(kept)
        for tour in (before[number].tours[position] for number, position in moved):
            best, timed = (inf, 0, 0), {tour.travel: tour}
            for number, schedule in self._able(tour.loads()):
                if schedule.travel not in timed:
                    timed[schedule.travel] = schedule.travel.tour(tour.calls)
                if timed[schedule.travel].room >= 0:
                    cost, position = schedule.cheapest_position(timed[schedule.travel], best[0])
                    if cost < best[0]:
                        best = cost, number, position
            if best[0] == inf:
                return False
            self._put(best[1], best[2], False, timed[self.schedules[best[1]].travel])
        return True

    def _move_loads(self, tours: list[Tour]) -> bool:
        """Those near a random one, and at times all of its tour."""
        draw = self._random
        home = draw.choice(tours)
        centre, drive = draw.choice(home.calls).node, home.travel.drive
        calls = [call for tour in tours for call in tour.calls if not call.fixed]
        count = draw.randint(2, MOST_LOADS_REMOVED)
        near = nsmallest(
            count, calls, key=lambda c: (drive(centre, c.node, False) + 1) * (0.5 + draw.random())
        )
        if draw.random() < 0.3:
            near = near[: count // 2] + home.calls
        names = {call.load.order.id for call in near}
        loads: dict[str, Load] = {}
        for number, schedule in enumerate(self.schedules):
            kept: list[Tour] = []
            for tour in schedule.tours:
                shorter, gone = tour.without(names)
                if shorter:
                    kept.append(shorter)
                for load in gone:
                    known = loads.get(name := load.order.id)
                    loads[name] = load.part(load.units + known.units) if known else load
            if kept != schedule.tours:
                self.schedules[number] = schedule.having(kept)
        order = list(loads.values())
        draw.shuffle(order)
        if draw.random() < 0.5:
            order.sort(key=lambda load: -load.units)
        splitting = draw.random() < SPLIT_CHANCE
        return all(self.add(load, splitting) for load in order)


def _cost(schedules: list[Schedule]) -> float:
    return sum(schedule.cost for schedule in schedules)
