// Finds the lanes on the drawing, for a vehicle's width.

import { request } from "../../api.js";
import { h } from "../../dom.js";
import { counted } from "../../format.js";
import { asClass, classOf, classOptions } from "../forms/vehicles.js";
import { placesOn, withFoundLanes } from "../model/found.js";
import { networkOf } from "../model/network.js";
import { lacksScale, pictureOn } from "../model/pictures.js";
import { withValue } from "../model/references.js";
import { attempt, say } from "../notes.js";
import { addressOf } from "../project/address.js";
import { edit, editor, selection, view } from "../state.js";
import { chooseTool } from "../tools/tools.js";
import { ask } from "./ask.js";

const LEAST_PARKING = 6;
let clearance = 0.2;

export async function findLanes() {
  const { draft, level } = editor;
  const picture = pictureOn(draft, level);
  if (!picture) {
    return say("Lanes are found on a drawing. Add one to this level first.");
  }
  if (lacksScale(draft, level)) {
    chooseTool("scale");
    return say("Set the scale first, so that agvsim knows how wide the aisles are.");
  }
  const fleets = draft.fleet ?? [];
  const widest = fleets.reduce(
    (best, it, at) => (it.width > (fleets[best].width ?? 0) ? at : best),
    0,
  );
  const answer = await askForVehicle(fleets[widest] ?? {});
  if (!answer) {
    return;
  }
  clearance = Number(answer.get("clearance"));
  const width = Number(answer.get("width"));
  const fleet = {
    ...asClass(fleets[widest] ?? {}, String(answer.get("class") ?? classOf(fleets[widest] ?? {}))),
    width,
  };
  const kept = placesOn(draft, level);
  await attempt("Finding the lanes…", async () => {
    const found = await request("POST", addressOf("lanes"), {
      ...{ image: picture.image, x: picture.x ?? 0, y: picture.y ?? 0, width: picture.width },
      ...{ vehicle_width: width, clearance, parking: Number(answer.get("parking")) },
      stations: kept.map(({ id, x, y, kind = "junction", capacity = 1 }) => ({
        id,
        x,
        y,
        kind,
        capacity,
      })),
    });
    if (editor.draft !== draft) {
      throw new Error("The floor was changed while the lanes were being found. Find them again.");
    }
    const ids = new Set(kept.map(({ id }) => id));
    edit(
      withValue(withFoundLanes(draft, level, ids, found), ["fleet", widest], fleet),
      selection(),
    );
    view({ tool: "select", tab: "floor" });
    say(found.notices.join("\n"), found.notices.length > 1 ? "news" : undefined);
  });
}

/** @param {Entry} fleet */
function askForVehicle(fleet) {
  const { ways } = networkOf(editor.draft).on(editor.level);
  /** @type {(words: string, name: string, value: number, min: number, step?: string) => Element} */
  const figure = (words, name, value, min, step = "any") =>
    h(
      "label.field",
      {},
      words,
      h("input", { type: "number", name, value, min, max: 100, step, required: true }),
    );
  /** @param {HTMLFormElement} form */
  const opened = (form) => {
    form.class.addEventListener("change", () => {
      form.width.value = asClass(fleet, form.class.value).width ?? 1;
    });
    /** @type {HTMLElement} */ (form.querySelector("button.primary")).focus();
  };
  const content = [
    h(
      "p.muted",
      {},
      "agvsim lays lanes along the aisles that this vehicle fits through, and joins your stations to them. You can then change any of them.",
    ),
    h("label.field", {}, "Vehicle", h("select", { name: "class" }, classOptions(classOf(fleet)))),
    h(
      "div.fields",
      {},
      figure("Its width, in m", "width", fleet.width ?? 1, 0.05),
      figure("Clear on each side, in m", "clearance", clearance, 0),
      figure(
        "Parking places",
        "parking",
        Math.min(100, Math.max(LEAST_PARKING, fleet.count ?? 1)),
        0,
        "1",
      ),
    ),
    ways.length > 0 &&
      h(
        "p.callout",
        {},
        `They replace the ${counted(ways.length, "lane")} on this level. Undo brings these back.`,
      ),
  ];
  return ask("Find the lanes", "Find the lanes", content, { opened });
}
