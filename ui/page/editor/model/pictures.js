// The drawing under a level: where it lies, and whether its scale is known.

import { Drafting } from "./drafting.js";
import { levelOf } from "./network.js";
import { withValues } from "./references.js";

/** It is kept among the scenario's notes, so every report repeats it until the scale is set.
 * @param {number} level */
export function unscaledNote(level) {
  return `The drawing${level ? ` of level ${level}` : ""} has no scale, so its distances are a guess.`;
}

/** @type {(draft: Draft, level: number) => DraftPicture | undefined} */
export function pictureOn({ floor_plan }, level) {
  return floor_plan?.find((picture) => levelOf(picture) === level);
}

/** @type {(draft: Draft, level: number) => boolean} */
export function lacksScale({ notes }, level) {
  return notes?.includes(unscaledNote(level)) ?? false;
}

/** Without a picture, the level has none. @type {(draft: Draft, level: number, picture?: DraftPicture, isScaled?: boolean) => Draft} */
export function withPicture(draft, level, picture, isScaled = true) {
  const others = (draft.floor_plan ?? []).filter((it) => levelOf(it) !== level);
  const plans = picture ? [...others, withValues(picture, { level: level || undefined })] : others;
  const notes = (draft.notes ?? []).filter((note) => note !== unscaledNote(level));
  notes.push(...(isScaled ? [] : [unscaledNote(level)]));
  return withValues(draft, {
    floor_plan: plans.length ? plans : undefined,
    notes: notes.length ? notes : undefined,
  });
}

/** Enlarges a level about the origin. @type {(draft: Draft, level: number, factor: number, withNodes: boolean) => Draft} */
export function scaled(draft, level, factor, withNodes) {
  const work = new Drafting(draft);
  const ids = draft.layout.nodes.filter((it) => withNodes && levelOf(it) === level);
  work.move(new Set(ids.map(({ id }) => id)), ([x, y]) => [x * factor, y * factor]);
  const picture = pictureOn(draft, level);
  const sizes = ["x", "y", "width", "height"].map((key) => [
    key,
    picture?.[key] && Number((picture[key] * factor).toPrecision(9)),
  ]);
  return withPicture(work.done(), level, picture && withValues(picture, Object.fromEntries(sizes)));
}
