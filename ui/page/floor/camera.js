// Maps metres to pixels. Both floors of a side-by-side share one.

import { clamp } from "../format.js";

const MOST_ZOOM_OUT = 0.5;
const MOST_PIXELS_PER_LANE = 4000;

export class Camera {
  width = 1;
  height = 1;
  x = 0;
  y = 0;
  /** Pixels per metre. */
  scale = 1;
  /** Until the user moves it, it keeps the floor fitted. */
  fitted = true;
  #limits = [0, Infinity];

  /** @param {import("./plan.js").Plan} plan @param {Point} covered pixels at the left and the right */
  fit({ box, spacing, plates }, [left, right]) {
    const margin = plates.size ? 12 : clamp(this.height / 11, 26, 64);
    const side = plates.size ? 12 : clamp(this.width / 15, 28, 100);
    const wide = (this.width - left - right - 2 * side) / Math.max(box.right - box.left, spacing);
    const tall = (this.height - 2 * margin) / Math.max(box.top - box.bottom, spacing / 2);
    const scale = Math.max(1e-9, Math.min(wide, tall));
    this.#limits = [MOST_ZOOM_OUT * scale, Math.max(4 * scale, MOST_PIXELS_PER_LANE / spacing)];
    if (this.fitted) {
      this.scale = scale;
      this.x = (box.left + box.right) / 2 - (left - right) / 2 / scale;
      this.y = (box.bottom + box.top) / 2;
    }
  }

  /** @type {(point: Point) => Point} */
  toScreen([x, y]) {
    return [
      (x - this.x) * this.scale + this.width / 2,
      (this.y - y) * this.scale + this.height / 2,
    ];
  }

  /** @type {(point: Point, margin?: number) => boolean} */
  sees([x, y], margin = 0) {
    return x > -margin && y > -margin && x < this.width + margin && y < this.height + margin;
  }

  /** @param {import("./scene.js").Rect} rect */
  holds([x, y, width, height]) {
    return this.sees([x, y]) && this.sees([x + width, y + height]);
  }

  /** @type {(dx: number, dy: number) => void} */
  pan(dx, dy) {
    this.x -= dx / this.scale;
    this.y += dy / this.scale;
    this.fitted = false;
  }

  /** The point under `pixel` stays there. @type {(factor: number, pixel?: Point) => void} */
  zoom(factor, [x, y] = [this.width / 2, this.height / 2]) {
    const [dx, dy] = [x - this.width / 2, y - this.height / 2];
    this.pan(-dx, -dy);
    this.scale = clamp(this.scale * factor, this.#limits[0], this.#limits[1]);
    this.pan(dx, dy);
  }
}
