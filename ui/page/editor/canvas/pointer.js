// The mouse, a pen or fingers on the floor.

import { element } from "../../dom.js";
import { apart, between } from "../model/geometry.js";
import { emit } from "../state.js";
import { tool } from "../tools/tools.js";
import { pan, toFloor, zoom } from "./lens.js";
import { cursor, lensMoved } from "./stage.js";

const LEAST_DRAG_PIXELS = 4;

/** Whether the space bar is down, which makes every drag move the view. */
export const held = { space: false };

export function setUpPointer() {
  const surface = element("surface");
  /** Where each pointer that is down was last seen. @type {Map<number, Point>} */
  const down = new Map();
  /** @type {{pixel: Point, aim: Aim, button: number, drag?: Drag, hasMoved: boolean} | null} */
  let press = null;

  /** @type {(event: MouseEvent) => Point} */
  const pixelOf = ({ clientX, clientY }) => {
    const { left, top } = surface.getBoundingClientRect();
    return [clientX - left, clientY - top];
  };
  /** @type {(event: MouseEvent) => Aim} */
  const aimOf = (event) => ({
    at: toFloor(pixelOf(event)),
    shift: event.shiftKey || event.ctrlKey || event.metaKey,
    free: event.altKey,
    byKey: false,
  });

  surface.addEventListener("pointerdown", (event) => {
    surface.focus(); // a field that was being typed in applies to what is still selected
    surface.setPointerCapture(event.pointerId);
    down.set(event.pointerId, pixelOf(event));
    const isFirst = down.size === 1;
    press = { pixel: pixelOf(event), aim: aimOf(event), button: event.button, hasMoved: !isFirst };
    if (!isFirst) {
      tool().cancel?.();
    }
  });
  surface.addEventListener("pointermove", (event) => {
    const [pixel, before] = [pixelOf(event), down.get(event.pointerId)];
    if (press && before && !press.hasMoved && apart(pixel, press.pixel) > LEAST_DRAG_PIXELS) {
      press.hasMoved = true;
      press.drag = press.button || held.space ? undefined : tool().drag?.(press.aim);
    }
    if (press?.drag) {
      press.drag.move(aimOf(event));
    } else if (press?.hasMoved && before) {
      const other = [...down].find(([id]) => id !== event.pointerId)?.[1];
      pan((pixel[0] - before[0]) / down.size, (pixel[1] - before[1]) / down.size);
      if (other) {
        zoom(apart(pixel, other) / (apart(before, other) || 1), between(pixel, other, 0.5));
      }
      down.set(event.pointerId, pixel);
      lensMoved();
    }
    cursor.aim = aimOf(event);
    emit("overlay");
  });
  surface.addEventListener("pointerup", (event) => {
    if (press?.drag) {
      press.drag.end(aimOf(event));
    } else if (press && !press.hasMoved && press.button === 0) {
      tool().click(aimOf(event));
    } else if (press && !press.hasMoved) {
      tool().cancel?.();
    }
    down.delete(event.pointerId);
    press = down.size ? press : null;
    emit("overlay");
  });
  surface.addEventListener("pointercancel", () => {
    down.clear();
    press = null;
    tool().cancel?.();
  });
  surface.addEventListener("pointerleave", () => {
    cursor.aim = cursor.aim?.byKey ? cursor.aim : null;
    emit("overlay");
  });
  surface.addEventListener("contextmenu", (event) => event.preventDefault());
  const onWheel = (/** @type {WheelEvent} */ event) => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1) * (event.ctrlKey ? 4 : 1);
    zoom(Math.exp(-Math.max(-200, Math.min(200, pixels)) / 500), pixelOf(event));
    lensMoved();
  };
  surface.addEventListener("wheel", onWheel, { passive: false });
}
