"""A picture, an SVG drawing or a PDF page as a layout file."""

from __future__ import annotations

from agvsim.scenarios.errors import Fault, InputError, counted
from agvsim.scenarios.readers.drawings.background import picture_of
from agvsim.scenarios.readers.drawings.pictures import on_white, paper_width, shows_only_obstacles
from agvsim.scenarios.readers.drawings.plan import Plan
from agvsim.scenarios.readers.drawings.plan_layout import layout_on
from agvsim.scenarios.readers.drawings.signatures import drawing_kind
from agvsim.scenarios.readers.layouts.imported import Imported, LayoutSource


def read(source: LayoutSource, _: object) -> Imported:
    options, name = source.options, str(source.path)
    is_pdf = drawing_kind(source.content) == "pdf"
    for option in () if is_pdf else ("scale", "page"):
        if getattr(options, option):
            raise Fault(("layout", option), f"is only for a PDF file, unlike {name}. Remove it.")
    if options.scale and options.plan_width:
        raise Fault(("layout", "scale"), "says the same as `plan_width`. Remove one.")
    picture, pages = picture_of(source.content, name, options.page or 1)
    width = options.plan_width or (options.scale or 0) * paper_width(picture)
    if not width:
        raise InputError(f"{name}: {_how_to_scale(source, is_pdf)}")
    height = width * picture.height / picture.width
    notices = [f"The plan measures {width:,.1f} by {height:,.1f} m, from (0, 0) at its lower left."]
    if pages > 1 and not options.page:
        notices.append(f"Read the first of {counted(pages, 'page')}. `layout.page` picks another.")
    plan = Plan(on_white(picture), 0, 0, width, shows_only_obstacles(picture))
    return layout_on(plan, source, notices)


def _how_to_scale(source: LayoutSource, is_pdf: bool) -> str:
    advice = (
        "is a picture, which does not state its scale. Give the metres from its left edge to its "
        "right, as in --set layout.plan_width=60"
    )
    if is_pdf:
        return f"{advice}, or the scale that is printed on it, as in --set layout.scale=1:100."
    if source.content.startswith(b"P"):  # PGM, as ROS saves its maps
        return f"{advice}. If it is a ROS map, give its YAML file instead."
    return f"{advice}."
