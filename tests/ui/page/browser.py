"""Reads the floor of a page in a browser. A canvas has no elements, so this asks its modules."""

import httpx

from tests.ui.server_client import wait_until

_FLOOR = """async ([side, name]) => {
  const floor = (await import("/page/floor/stage.js")).floors[side];
  const { left, top } = floor.element.getBoundingClientRect();
  const onPage = (point) => point && [left + point[0], top + point[1]];
  return %s;
}"""


def ask(page, expression, side=0, name=None):
    return page.evaluate(_FLOOR % expression, [side, name])


def settle(page):
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")


def vehicle_at(page, name, side=0):
    """In pixels, as last drawn."""
    found = "floor.glide.gliders.find(({ vehicle }) => vehicle.id === name)"
    return ask(page, f"onPage({found}?.pixel)", side, name)


def node_at(page, name):
    settle(page)
    return ask(page, "onPage(floor.scene.points[floor.plan.numbers.get(name)])", name=name)


def colour_at(page, point):
    """Red, green, blue and opacity, of what lies under the vehicles."""
    settle(page)
    read = """(canvas, [x, y]) => {
      const { left, top } = canvas.getBoundingClientRect();
      const pen = new OffscreenCanvas(1, 1).getContext("2d");
      pen.drawImage(canvas, Math.round(left - x), Math.round(top - y));
      return [...pen.getImageData(0, 0, 1, 1).data];
    }"""
    return page.locator("canvas.still").first.evaluate(read, point)


def run_id(page, key="run"):
    return httpx.URL(page.evaluate("location.href")).params.get(key)


def after(page, action, key="run"):
    """The id of the run that `action` starts, once the page shows it."""
    before = run_id(page, key)
    action()
    wait_until(lambda: run_id(page, key) not in (None, before))
    wait_until(lambda: ask(page, "floor.run.figures", int(key == "beside")))
    return run_id(page, key)


def enter(page, field, value):
    page.fill(field, str(value))
    page.press(field, "Enter")
