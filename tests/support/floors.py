"""Measures lanes against a drawing's obstacles, with none of the code that finds them."""

import base64
import io
import math
from itertools import combinations

import networkx as nx
import numpy as np
import shapely
import yaml
from PIL import Image
from scipy import ndimage, sparse
from scipy.spatial import KDTree

# With these moves, a way across cells is at most 1.3% longer than the straight line.
MOVES = [(r, c) for r in range(4) for c in range(-3, 4) if math.gcd(r, c) == 1 and (r, c) > (0, 0)]


def squares(blocked, x, y, cell):
    """The blocked cells that border on free ones. Row 0 is the top, and outside is blocked."""
    blocked = np.pad(blocked[::-1], 1, constant_values=True)
    rows, columns = np.nonzero(blocked & ndimage.binary_dilation(~blocked))
    left, low = x + (columns - 1) * cell, y + (rows - 1) * cell
    return shapely.box(left, low, left + cell, low + cell)


def map_obstacles(path, masks=()):
    """Of a ROS map, all but the white cells, and of its masks the black ones."""

    def greys(file):
        image = yaml.safe_load(file.read_text())["image"]
        return np.asarray(Image.open(file.parent / image).convert("L"))

    blocked, stated = greys(path) < 207, yaml.safe_load(path.read_text())
    for mask in masks:
        blocked |= greys(mask) < 90
    return squares(blocked, *stated["origin"][:2], stated["resolution"])


def cad_obstacles(path, layers, metres):
    import ezdxf
    from ezdxf import disassemble

    entities = disassemble.recursive_decompose(ezdxf.readfile(path).modelspace())
    lines = []
    for part in disassemble.to_primitives(entities, 0.002 / metres):
        is_text = "TEXT" in part.entity.dxftype()
        if part.entity.dxf.layer.rpartition("$")[2] in layers and not is_text:
            points = [(it.x * metres, it.y * metres) for it in part.vertices()]
            lines += [shapely.LineString(points)] if len(set(points)) > 1 else []
    return np.array(lines)


def picture_in(plan):
    return Image.open(io.BytesIO(base64.b64decode(plan["image"].partition(",")[2])))


def picture_obstacles(plan, shortest):
    """Dark marks that are over `shortest` metres long."""
    dark = np.asarray(picture_in(plan).convert("L")) < 200
    cell = plan["width"] / dark.shape[1]
    marks, _ = ndimage.label(dark, np.ones((3, 3)))
    sizes = [max(it.stop - it.start for it in box) * cell for box in ndimage.find_objects(marks)]
    return squares((np.array([0, *sizes]) > shortest)[marks], plan["x"], plan["y"], cell)


def graph_of(layout):
    at = {it["id"]: (it["x"], it["y"]) for it in layout["nodes"]}
    graph = nx.Graph()
    for lane in layout["lanes"]:
        points = [at[lane["from"]], *lane.get("path", ()), at[lane["to"]]]
        line = shapely.LineString(points)
        graph.add_edge(lane["from"], lane["to"], weight=line.length, line=line, type=lane["type"])
    return graph, at


class Survey:
    """A floor's exact obstacles, and the vehicle's `half` width with its clearance."""

    def __init__(self, obstacles, half, cell=0.1):
        self.obstacles, self.half, self.cell = obstacles, half, cell
        self.tree = shapely.STRtree(obstacles)
        self._floor = None

    def parts(self, layout):
        return nx.number_connected_components(graph_of(layout)[0])

    def least_room(self, layout, kind=None):
        """The metres between the nearest lane and obstacle."""
        lanes = graph_of(layout)[0].edges(data=True)
        lines = [it["line"] for *_, it in lanes if kind in (None, it["type"])]
        return self.tree.query_nearest(lines, return_distance=True)[1].min() if lines else math.inf

    def spots_near(self, layout, count, random):
        """Random points with room for the vehicle, on the floor that the lanes are on.

        Each has a node in sight or within 4 m, so that they do not lie outdoors.
        """
        points, links = self._grid(layout)
        nodes = np.array(list(graph_of(layout)[1].values()))
        driven = sparse.csgraph.dijkstra(
            links, False, KDTree(points).query(nodes)[1], min_only=True, limit=15
        )
        spots = []
        for index in random.permutation(np.flatnonzero(np.isfinite(driven))):
            point = points[index]
            room = self.tree.query_nearest(shapely.Point(point), return_distance=True)[1][0]
            if room > self.half + 0.15 and all(math.dist(point, it) > 1.5 for it in spots):
                spots.append(point.round(2).tolist())
            if len(spots) == count:
                break
        return spots

    def detour(self, layout, names):
        """The mean over all pairs of the route's length, divided by the shortest on the floor."""
        (graph, at), (points, links) = graph_of(layout), self._grid(layout)
        cells = KDTree(points).query([at[it] for it in names])[1]
        shortest = sparse.csgraph.dijkstra(links, False, cells)[:, cells]
        routes = {it: nx.single_source_dijkstra_path_length(graph, it) for it in names}
        pairs = list(combinations(range(len(names)), 2))
        assert all(np.isfinite(shortest[pair]) for pair in pairs), "a lane passes through a wall"
        return np.mean([routes[names[a]][names[b]] / shortest[a, b] for a, b in pairs])

    def _grid(self, layout):
        """The cells on which the vehicle fits and which it can reach, and the moves among them."""
        if self._floor is None:
            marks = shapely.get_coordinates(shapely.segmentize(self.obstacles, self.cell / 2))
            low, high = marks.min(axis=0), marks.max(axis=0)
            axes = (np.arange(low[it], high[it], self.cell) for it in (0, 1))
            points = np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1)
            # A cell may be off a door's middle, so half a cell is forgiven.
            needed = self.half - self.cell / 2
            free = np.isinf(KDTree(marks).query(points, distance_upper_bound=needed)[0])
            areas, _ = ndimage.label(free, np.ones((3, 3)))
            nodes = np.array(list(graph_of(layout)[1].values()))
            under = areas[tuple(((nodes - low) / self.cell).round().astype(int).T)]
            free = areas == np.bincount(under[under > 0]).argmax()
            numbers = np.pad(np.where(free, free.cumsum().reshape(free.shape), 0), 3)
            starts, ends, lengths = [], [], []
            for move in MOVES:
                other = np.roll(numbers, move, (0, 1))
                both = (numbers > 0) & (other > 0)
                starts.append(numbers[both] - 1)
                ends.append(other[both] - 1)
                lengths.append(np.full(both.sum(), math.hypot(*move) * self.cell))
            where = np.concatenate(starts), np.concatenate(ends)
            links = sparse.csr_matrix((np.concatenate(lengths), where), shape=(free.sum(),) * 2)
            self._floor = points[free], links
        return self._floor
