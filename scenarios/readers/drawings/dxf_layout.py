"""A DXF drawing as a layout file: its route lines as they are, or lanes between its walls."""

from __future__ import annotations

from agvsim.scenarios.errors import Fault, InputError, counted, listing
from agvsim.scenarios.readers.drawings import dxf_plan
from agvsim.scenarios.readers.drawings.drawn_lanes import lanes_as_drawn
from agvsim.scenarios.readers.drawings.dxf import CadDrawing, read_dxf
from agvsim.scenarios.readers.drawings.plan_layout import layout_on, places_of
from agvsim.scenarios.readers.layouts.drawings import FINDING_OPTIONS
from agvsim.scenarios.readers.layouts.imported import Imported, LayoutSource, passing_hint


def read(source: LayoutSource, _: object) -> Imported:
    options, name = source.options, str(source.path)
    for option in ("wall_layers", *FINDING_OPTIONS) if options.route_layers else ():
        if getattr(options, option) is not None:
            cause = "is for finding lanes, and `route_layers` takes them as drawn. Remove one."
            raise Fault(("layout", option), cause)
    drawing = read_dxf(source.content, name)
    layers = dxf_plan.named_layers(drawing, options.route_layers or options.wall_layers or (), name)
    if not layers:
        raise InputError(f"{name}: {_ask_for_layers(drawing, options.unit)}")
    drawing.drop_strays(layers)
    unit = options.unit or dxf_plan.believed_unit(drawing, layers)
    if unit is None:
        raise InputError(f"{name}: {_ask_for_unit(drawing, layers)}")
    metres = dxf_plan.METRES_IN[unit]
    size = dxf_plan.size_in_words(drawing, layers, unit)
    notices = [*drawing.notices, f"Read in {unit}, {size}. If that is wrong, give `layout.unit`."]
    if options.wall_layers:
        return layout_on(dxf_plan.plan_of(drawing, metres, layers, layers), source, notices)

    imported = Imported(source.path.stem, {}, notices=notices)
    lines = [line * metres for line in drawing.lines(layers)]
    drawn = lanes_as_drawn(lines, name, options.two_way, places_of(source, imported))
    imported.layout = {"nodes": drawn.nodes, "lanes": drawn.lanes}
    notices += [drawn.notices[0] + passing_hint(options.two_way), *drawn.notices[1:]]
    if others := [it for it in drawing.shown if it not in layers]:
        frame = dxf_plan.frame_for(drawing, layers, others)
        imported.floor_plan = dxf_plan.plan_of(drawing, metres, others, frame).as_floor_plan()
    return imported


def _ask_for_layers(drawing: CadDrawing, unit: str | None) -> str:
    layers = [f"{name} ({counted(len(lines), 'line')})" for name, lines in drawing.layers.items()]
    question = (
        "say which layers to read: --set layout.route_layers=[A,B] for lines that vehicles "
        "follow, or --set layout.wall_layers=[A,B] for obstacles between which to find lanes. "
        f"It has {listing(layers, most=30)}."
    )
    if unit or dxf_plan.believed_unit(drawing, drawing.shown):
        return question
    return f"{question} {_ask_for_unit(drawing, drawing.shown)}"


def _ask_for_unit(drawing: CadDrawing, layers: list[str]) -> str:
    likeliest = dxf_plan.possible_units(drawing, layers)[0]
    doubt = dxf_plan.doubt_about_unit(drawing, layers)
    return f"{doubt} Say which is right, as in --set layout.unit={likeliest}."
