// Lays a drawing under the floor. A PDF's page, and a DXF file's layers and unit, are asked for.

import { withAdvice } from "../../advice.js";
import { oneAtATime, request } from "../../api.js";
import { h, patch } from "../../dom.js";
import { encoded } from "../../encoding.js";
import { fit } from "../canvas/stage.js";
import { drawingAmong, stemOf } from "../files.js";
import { withCopy } from "../model/fittings.js";
import { boxAround } from "../model/geometry.js";
import { networkOf, pointOf } from "../model/network.js";
import { withPicture } from "../model/pictures.js";
import { attempt, messageOf, say } from "../notes.js";
import { addressOf } from "../project/address.js";
import { edit, editor, selection, view } from "../state.js";
import { latestDrawing } from "../tools/measure.js";
import { chooseTool } from "../tools/tools.js";
import { allow, ask } from "./ask.js";

/** In metres, until the scale is set. */
const GUESSED_WIDTH = 100;
const UNITS = {
  "": "as the file says",
  m: "metres",
  cm: "centimetres",
  mm: "millimetres",
  ft: "feet",
  in: "inches",
};

/** @param {File[]} files */
export async function addDrawing(files) {
  const drawing = await askAboutDrawing(files);
  await (drawing && attempt("Opening…", () => layDrawing(drawing)));
}

/** @type {(files: File[]) => Promise<Drawing | undefined>} */
export async function askAboutDrawing(files) {
  const file = (await drawingAmong(files)) ?? files[0];
  const first = await attempt("Reading the drawing…", async () => {
    const body = { name: file.name, files: await encoded(files) };
    return { body, drawing: await request("POST", "editor/drawing", body) };
  });
  const hasChoices = first && (first.drawing.pages > 1 || first.drawing.layers.length > 0);
  const drawing = hasChoices ? await choose(first.body, first.drawing) : first?.drawing;
  return drawing && { ...drawing, name: stemOf(file) };
}

/** @type {(body: {name: string}, first: Drawing) => Promise<Drawing | undefined>} */
async function choose(body, first) {
  const { pages, layers } = first;
  const [canvas, news] = [/** @type {HTMLCanvasElement} */ (h("canvas")), h("div.news")];
  const page = { name: "page", type: "number", min: 1, max: pages, value: 1, required: true };
  const units = Object.entries(UNITS).map(([value, words]) => h("option", { value }, words));
  /** @type {(name: string, layer: string, checked: boolean) => Element} */
  const box = (name, layer, checked) =>
    h(
      "td",
      {},
      h("input", {
        type: "checkbox",
        name,
        value: layer,
        checked,
        "aria-label": `${layer} is ${name}`,
      }),
    );
  const rows = layers.map((layer) =>
    h(
      "tr",
      {},
      h("th", {}, layer),
      box("walls", layer, first.walls.includes(layer)),
      box("routes", layer, false),
    ),
  );
  const controls = [
    pages > 1 && h("label.field", {}, `Page, of ${pages}`, h("input", page)),
    layers.length > 0 && [
      h("label.field", {}, "Unit", h("select", { name: "unit" }, units)),
      h(
        "p.muted.small",
        {},
        "Lanes are kept clear of the walls. Leave out doors, text and dimensions. Routes become lanes as they are drawn.",
      ),
      h(
        "div.layers",
        {},
        h(
          "table",
          {},
          h("tr", {}, h("th", {}, "Layer"), h("td", {}, "Walls"), h("td", {}, "Routes")),
          rows,
        ),
      ),
    ],
  ];
  let drawing = first;
  /** @param {HTMLFormElement} form */
  const opened = (form) => {
    const readAgain = oneAtATime(async () => {
      const values = new FormData(form);
      const options = {
        page: Number(values.get("page") ?? 1),
        unit: values.get("unit") || null,
        wall_layers: values.getAll("walls"),
        route_layers: values.getAll("routes"),
      };
      allow(form, false);
      canvas.classList.add("is-stale");
      try {
        drawing = await request("POST", "editor/drawing", { ...body, ...options });
        await show(drawing, canvas, news);
        allow(form, true);
      } catch (error) {
        patch(news, h("p.callout", { role: "alert" }, withAdvice(messageOf(error))));
      }
    });
    form.addEventListener("change", ({ target }) => {
      const boxes = /** @type {Element} */ (target).closest("tr")?.querySelectorAll("input");
      for (const other of [...(boxes ?? [])].filter((box) => box !== target)) {
        other.checked = false;
      }
      form.reportValidity() && readAgain();
    });
    show(drawing, canvas, news);
  };
  const content = h(
    "div.beside",
    {},
    h("div.controls", {}, controls),
    h("div.preview", {}, canvas, news),
  );
  return (await ask(body.name, "Use this drawing", content, { wide: true, opened }))
    ? drawing
    : undefined;
}

/** @type {(drawing: Drawing, canvas: HTMLCanvasElement, news: Element) => Promise<void>} */
async function show({ image, notices, layout, x, y, width }, canvas, news) {
  const bytes = Uint8Array.from(atob(image.split(",")[1]), (letter) => letter.charCodeAt(0));
  const picture = await createImageBitmap(new Blob([bytes]), {
    resizeWidth: 1200,
    resizeQuality: "high",
  });
  Object.assign(canvas, { width: picture.width, height: picture.height, className: "" });
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  pen.drawImage(picture, 0, 0);
  const scale = picture.width / (width ?? 1);
  const nodes = new Map(layout?.nodes.map((node) => [node.id, pointOf(node)]));
  for (const { from, to, path } of layout?.lanes ?? []) {
    pen.beginPath();
    for (const [px, py] of /** @type {Point[]} */ ([
      nodes.get(from),
      ...(path ?? []),
      nodes.get(to),
    ])) {
      pen.lineTo((px - (x ?? 0)) * scale, picture.height - (py - (y ?? 0)) * scale);
    }
    Object.assign(pen, { strokeStyle: "#2563eb", lineWidth: 4 }).stroke();
  }
  patch(
    news,
    notices.map((text) => h(width ? "p.muted" : "p.callout", {}, withAdvice(text))),
  );
}

/** Under the level that is shown, in place of any other. @param {Drawing} drawing */
export async function layDrawing({ image, x, y, width, layout, notices }) {
  const stored = await request("POST", addressOf("pictures"), { image });
  const { draft, level } = editor;
  const points = networkOf(draft).on(level).nodes.map(pointOf);
  const { left, right, bottom } = boxAround(points.length ? points : [[0, 0]]);
  const guess = { x: left, y: bottom, width: right - left || GUESSED_WIDTH };
  const place = width ? { x: x ?? 0, y: y ?? 0, width } : guess;
  const laid = withPicture(draft, level, { image: stored.image, ...place }, Boolean(width));
  latestDrawing.cameSecond = points.length > 0;
  edit(layout ? withCopy(laid, layout, [0, 0], level)[0] : laid, selection());
  view({ tab: "floor" });
  chooseTool(width ? "select" : "scale");
  say(notices.join("\n"), "news");
  await fit();
}
