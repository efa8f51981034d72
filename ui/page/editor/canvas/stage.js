// The floor's three layers: the drawing, the lanes, and what the tool is about to do.

import { on as onTheme } from "../../app.js";
import { element, h } from "../../dom.js";
import { drawLines } from "../../floor/pen.js";
import { paint } from "../../theme.js";
import { boxAround, holds } from "../model/geometry.js";
import { levelOf, networkOf, pointOf } from "../model/network.js";
import { addressOf } from "../project/address.js";
import { editor, emit, on } from "../state.js";
import { drawFloor, MANY_LANES } from "./floor.js";
import { frame, lens, sight, toScreen } from "./lens.js";

const SETTLE_MS = 120;
const EMPTY_FLOOR = { left: 0, right: 50, bottom: 0, top: 30 };

/** The pointer or the keyboard's cursor, while it is over the floor, and what to draw at it. */
export const cursor = {
  /** @type {Aim | null} */
  aim: null,
  /** @type {(pen: CanvasRenderingContext2D, aim: Aim) => void} */
  preview: () => {},
};

/** By file. @type {Map<string, HTMLImageElement>} */
const images = new Map();
/** The lens as it was when the floor was last drawn, and the lanes that were in sight. */
let drawn = { ...lens, lanes: 0 };
let [isStale, isDue, settling] = [true, false, 0];

export function setUpStage() {
  const surface = element("surface");
  new ResizeObserver(() => {
    Object.assign(lens, { width: surface.clientWidth, height: surface.clientHeight });
    redraw();
  }).observe(surface);
  on(["draft", "view", "problems"], redraw);
  on(["overlay"], schedule);
  on(["opened"], fit);
  onTheme(["view"], redraw);
}

function redraw() {
  isStale = true;
  schedule();
}

function schedule() {
  if (!isDue) {
    isDue = true;
    requestAnimationFrame(draw);
  }
}

/** While the view moves, a large floor is shifted as a picture, and drawn again once it rests. */
export function lensMoved() {
  clearTimeout(settling);
  settling = drawn.lanes > MANY_LANES / 3 ? setTimeout(redraw, SETTLE_MS) : 0;
  isStale ||= !settling;
  emit("overlay");
}

function draw() {
  isDue = false;
  if (isStale) {
    isStale = false;
    drawn = { ...lens, lanes: drawFloor(cleared("lanes")) };
  }
  const factor = lens.scale / drawn.scale;
  const [x, y] = toScreen([drawn.x, drawn.y]);
  const shift = [x - lens.width / 2, y - lens.height / 2].map((pixels) => `${pixels}px`);
  element("lanes").style.transform = `translate(${shift}) scale(${factor})`;
  placePictures();
  const [pen, { aim }] = [cleared("overlay"), cursor];
  if (aim) {
    cursor.preview(pen, aim);
  }
  if (aim?.byKey) {
    const [x, y] = toScreen(aim.at);
    /** @type {Point[][]} */
    const arms = [-1, 1].flatMap((side) => [
      [
        [x + 5 * side, y],
        [x + 16 * side, y],
      ],
      [
        [x, y + 5 * side],
        [x, y + 16 * side],
      ],
    ]);
    drawLines(pen, arms, 2, paint.ink);
  }
}

/** @param {string} id */
function cleared(id) {
  const canvas = /** @type {HTMLCanvasElement} */ (element(id));
  const [width, height] = [lens.width, lens.height].map((it) => Math.round(it * devicePixelRatio));
  if (canvas.width !== width || canvas.height !== height) {
    Object.assign(canvas, { width, height });
  }
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  pen.clearRect(0, 0, lens.width, lens.height);
  return Object.assign(pen, { lineCap: "round", lineJoin: "round" });
}

/** As an image, in which an SVG's scripts never run. @param {DraftPicture} picture */
function imageOf({ image }) {
  let found = images.get(image);
  if (!found) {
    found = /** @type {HTMLImageElement} */ (
      h("img", { src: `api/${addressOf("files", image)}`, alt: "" })
    );
    found.addEventListener("load", schedule);
    images.set(image, found);
  }
  return found;
}

/** Its upper left and lower right corners. @type {(picture: DraftPicture) => Point[]} */
function cornersOf(picture) {
  const { naturalWidth, naturalHeight } = imageOf(picture);
  const { x = 0, y = 0, width } = picture;
  const height = picture.height ?? width * (naturalHeight / naturalWidth || 0.7);
  return [
    [x, y + height],
    [x + width, y],
  ];
}

function shownPictures() {
  return (editor.draft.floor_plan ?? []).filter((it) => levelOf(it) === editor.level);
}

function placePictures() {
  const [holder, pictures] = [element("pictures"), shownPictures()];
  const wanted = pictures.map(imageOf);
  if (wanted.length !== holder.children.length || wanted.some((image) => !image.parentNode)) {
    holder.replaceChildren(...wanted);
  }
  for (const picture of pictures) {
    const [[left, top], [right, bottom]] = cornersOf(picture).map(toScreen);
    const size = `width:${right - left}px;height:${bottom - top}px`;
    imageOf(picture).style.cssText = `left:${left}px;top:${top}px;${size}`;
  }
}

/** Shows the whole level. */
export async function fit() {
  const surface = element("surface");
  await Promise.allSettled(shownPictures().map((picture) => imageOf(picture).decode()));
  Object.assign(lens, { width: surface.clientWidth, height: surface.clientHeight });
  const nodes = networkOf(editor.draft).on(editor.level).nodes.map(pointOf);
  const corners = shownPictures().flatMap(cornersOf);
  const points = [...nodes, ...corners];
  const all = points.length ? points : editor.draft.layout.nodes.map(pointOf);
  frame(all.length ? boxAround(all) : EMPTY_FLOOR, corners.length ? 8 : 64, 20);
  redraw();
  emit("overlay");
}

/** Moves the view only if some of the points are out of sight. @param {Point[]} points */
export function bringIntoSight(points) {
  if (points.some((point) => !holds(sight(-24), point))) {
    const { scale } = lens;
    frame(boxAround(points), 64, 1e-3);
    lens.scale = Math.min(scale, lens.scale);
    redraw();
  }
}
