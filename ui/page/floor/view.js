// One run's floor: its pictures, a canvas for what stands still, and one for what moves.

import { app } from "../app.js";
import { h } from "../dom.js";
import { Glide } from "./glide.js";
import {
  clustersOf,
  drawAreas,
  drawBackdrop,
  drawLanes,
  drawMarkings,
  drawNodes,
  drawScale,
  laneWidth,
} from "./ground.js";
import { drawBlocked, drawTraffic, heatRange } from "./heat.js";
import { drawLabels, Taken } from "./labels.js";
import { drawMachines } from "./machines.js";
import { drawClosures, drawRings, drawRoute, drawWaiting } from "./marks.js";
import { planOf } from "./plan.js";
import { distanceToLine } from "./polyline.js";
import { Scene } from "./scene.js";
import { drawVehicles } from "./vehicles.js";

export class FloorView {
  glide = new Glide();
  /** Where the names were put. @type {import("./scene.js").Rect[]} */
  labels = [];
  /** What is under the pointer, if a click would take it. @type {string | null} */
  hovered = null;
  #taken = new Taken();
  /** @type {Frame | null} */
  #frame = null;
  // The first two are off the page. `still` shows them, with the heat map in between.
  #layers = ["ground", "signs", "still", "live"].map(
    (name) => /** @type {HTMLCanvasElement} */ (h(`canvas.${name}`)),
  );

  /** @param {Run} run @param {import("./camera.js").Camera} camera @param {() => void} onPicture */
  constructor(run, camera, onPicture) {
    this.run = run;
    this.camera = camera;
    this.plan = planOf(run.floor);
    this.scene = new Scene(this.plan, camera);
    this.pictures = run.floor.pictures.map((picture, number) => {
      const image = new Image();
      image.alt = "";
      image.onload = onPicture;
      image.src = `api/runs/${run.id}/pictures/${number}`;
      return { ...picture, image };
    });
    this.caption = h("p.caption");
    this.tip = /** @type {HTMLElement} */ (h("p.tip", { hidden: true }));
    const images = this.pictures.map(({ image }) => image);
    this.element = /** @type {HTMLElement} */ (
      h("div.floor", {}, images, this.#layers.slice(2), this.caption, this.tip)
    );
  }

  /** @param {FloorView["pictures"][number]} picture */
  #heightOf({ width, height, image }) {
    return height ?? (width * image.naturalHeight) / (image.naturalWidth || 1);
  }

  arrange() {
    this.plan.arrange(app.level, this.camera.width / this.camera.height, (level) =>
      this.pictures
        .filter((picture) => picture.level === level)
        .flatMap((picture) => [
          [picture.x, picture.y],
          [picture.x + picture.width, picture.y + this.#heightOf(picture)],
        ]),
    );
  }

  /** @param {number} layer */
  #cleared(layer) {
    const canvas = this.#layers[layer];
    const size = [this.camera.width, this.camera.height];
    const [width, height] = size.map((pixels) => Math.round(pixels * devicePixelRatio));
    if (canvas.width !== width || canvas.height !== height) {
      Object.assign(canvas, { width, height });
    }
    const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    pen.clearRect(0, 0, size[0], size[1]);
    pen.lineCap = "round";
    pen.lineJoin = "round";
    return pen;
  }

  /** @param {import("./scene.js").Rect[]} covered by controls */
  drawGround(covered) {
    const scene = new Scene(this.plan, this.camera);
    this.scene = scene;
    for (const picture of this.pictures) {
      const { x, y, level, width, image } = picture;
      const height = this.#heightOf(picture);
      const corner = this.plan.position({ x, y: y + height, level });
      const [left, top] = this.camera.toScreen(corner ?? [0, 0]);
      const { scale } = this.camera;
      image.hidden = !corner;
      image.style.cssText = `left:${left}px;top:${top}px;width:${width * scale}px;height:${height * scale}px`;
    }
    const clusters = clustersOf(scene);
    const [ground, signs] = [this.#cleared(0), this.#cleared(1)];
    drawBackdrop(ground, scene);
    drawAreas(ground, scene, clusters);
    drawLanes(ground, scene);
    drawMarkings(signs, scene);
    drawNodes(signs, scene);
    const placed = drawLabels(signs, scene, clusters, [...covered, drawScale(signs, scene)]);
    [this.#taken, this.labels] = [placed.taken, placed.labels];
  }

  drawHeat() {
    const pen = this.#cleared(2);
    const { width, height } = this.camera;
    pen.drawImage(this.#layers[0], 0, 0, width, height);
    if (this.run.figures && app.overlay !== "none") {
      const draw = app.overlay === "traffic" ? drawTraffic : drawBlocked;
      draw(pen, this.scene, this.run.figures, heatRange(app.overlay, app.runs).most);
    }
    pen.drawImage(this.#layers[1], 0, 0, width, height);
  }

  /** Returns whether there is more to animate. @param {number} now */
  drawLive(now) {
    const { run, scene, glide } = this;
    const pen = this.#cleared(3);
    if (!run.frame) {
      return false;
    }
    if (run.frame !== this.#frame) {
      this.#frame = run.frame;
      glide.take(run.frame, run.floor, now);
    }
    const moving = glide.move(scene, now);
    const picked = run === app.runs[app.side] ? app.picked : null;
    const name = picked?.kind === "vehicle" ? picked.name : undefined;
    const followed = glide.gliders.find(({ vehicle }) => vehicle.id === name);
    drawClosures(pen, scene, run.frame.time);
    if (followed) {
      drawRoute(pen, scene, followed);
    }
    drawRings(pen, scene, picked?.kind === "place" ? [picked.name] : picked ? app.stops : []);
    for (const place of app.tool ? [app.origin, this.hovered] : []) {
      drawRings(pen, scene, place ? [place] : []);
    }
    drawVehicles(pen, scene, glide.gliders, name, this.#taken);
    drawMachines(pen, scene, run.frame);
    drawWaiting(pen, scene, run.frame);
    return moving;
  }

  /** What a click here would take. @type {(point: Point) => Picked | null} */
  hit(point) {
    const { scene, plan } = this;
    const gap = (/** @type {Point | null} */ at) =>
      at ? Math.hypot(at[0] - point[0], at[1] - point[1]) : Infinity;
    const glider = nearest(this.glide.gliders, ({ pixel, outline }) =>
      outline
        ? distanceToLine(point, outline.line) - outline.width / 2
        : gap(pixel) - scene.glyph * 0.7,
    );
    if (glider && !app.tool) {
      return { kind: "vehicle", name: glider.vehicle.id };
    }
    const node = nearest(scene.nodes, (node) => {
      const [, , width, height] = scene.pad(node);
      return gap(scene.points[node]) - Math.max(width, height) / 2 - 3;
    });
    if (node !== undefined && app.tool !== "closure") {
      return { kind: "place", name: plan.floor.nodes[node].id };
    }
    const lane = nearest(
      scene.lanes,
      (lane) => distanceToLine(point, scene.line(lane) ?? []) - laneWidth(scene, lane) / 2,
    );
    return lane === undefined || app.tool === "order"
      ? null
      : { kind: "place", name: plan.laneName(lane) };
  }
}

const REACH = 4; // pixels

/** @type {<T>(items: T[], gap: (item: T) => number) => T | undefined} */
function nearest(items, gap) {
  let best;
  let least = REACH;
  for (const item of items) {
    const distance = gap(item);
    if (distance < least) {
      [best, least] = [item, distance];
    }
  }
  return best;
}
