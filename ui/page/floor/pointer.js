// Dragging, pinching, the wheel, pointing and clicking on a floor.

import { app, view } from "../app.js";
import { counted, span } from "../format.js";
import { placeName } from "../names.js";
import { useTool } from "../panels/what-if.js";
import { doing } from "../states.js";

const CLICK_PIXELS = 4;

/**
 * @param {import("./view.js").FloorView} floor
 * @param {(layer: "ground" | "live") => void} redraw
 */
export function listen(floor, redraw) {
  const { element, camera, tip } = floor;
  /** @type {Map<number, Point>} */
  const fingers = new Map();
  let dragged = 0;
  /** @type {(event: MouseEvent) => Point} */
  const pixel = (event) => {
    const { left, top } = element.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  };

  element.addEventListener("pointerdown", (event) => {
    if (event.button === 0) {
      element.setPointerCapture(event.pointerId);
      dragged = fingers.size ? Infinity : 0;
      fingers.set(event.pointerId, pixel(event));
    }
  });
  element.addEventListener("pointermove", (event) => {
    const [now, before] = [pixel(event), fingers.get(event.pointerId)];
    const hit = before ? null : floor.hit(now);
    floor.hovered = hit?.kind === "place" ? hit.name : null;
    element.style.cursor = before ? "grabbing" : hit ? "pointer" : app.tool ? "crosshair" : "";
    tip.hidden = !hit;
    if (hit) {
      tip.textContent = describe(floor.run, hit);
      const left = Math.min(now[0] + 12, camera.width - tip.offsetWidth - 4);
      tip.style.cssText = `left:${left}px;top:${Math.min(now[1] + 16, camera.height - 32)}px`;
    }
    if (!before) {
      redraw("live");
      return;
    }
    const other = [...fingers].find(([id]) => id !== event.pointerId)?.[1];
    const [dx, dy] = [now[0] - before[0], now[1] - before[1]];
    fingers.set(event.pointerId, now);
    dragged += Math.hypot(dx, dy);
    if (other) {
      const apart = (/** @type {Point} */ [x, y]) => Math.hypot(x - other[0], y - other[1]) || 1;
      camera.zoom(apart(now) / apart(before), other);
    } else if (dragged > CLICK_PIXELS) {
      camera.pan(dx, dy);
    }
    redraw("ground");
  });
  element.addEventListener("pointerup", (event) => {
    if (fingers.delete(event.pointerId) && dragged <= CLICK_PIXELS) {
      const hit = floor.hit(pixel(event));
      if (!app.tool) {
        view({ picked: hit, side: app.runs.indexOf(floor.run) });
      } else if (hit) {
        useTool(floor.plan, hit.name);
      }
    }
  });
  element.addEventListener("pointercancel", (event) => fingers.delete(event.pointerId));
  element.addEventListener("pointerleave", () => {
    tip.hidden = true;
    floor.hovered = null;
  });
  const zoom = (/** @type {WheelEvent} */ event) => {
    event.preventDefault();
    camera.zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.0015)), pixel(event));
    redraw("ground");
  };
  element.addEventListener("wheel", zoom, { passive: false });
}

/** @type {(run: Run, hit: Picked) => string} */
function describe({ frame, floor }, { kind, name }) {
  const vehicle = kind === "vehicle" && frame?.vehicles.find(({ id }) => id === name);
  if (vehicle) {
    return `${name}: ${doing(vehicle)}`;
  }
  const here = frame?.waiting.find(({ node }) => floor.nodes[node].id === name);
  return here
    ? `${placeName(name)}: ${counted(here.outgoing + here.incoming, "order")}, the oldest ${span(here.age)} old`
    : placeName(name);
}
