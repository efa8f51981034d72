// The user's own files: choosing them, and telling a drawing from the rest.

import { field } from "../dom.js";

export const DRAWINGS =
  ".pdf,.dxf,.dwg,.png,.jpg,.jpeg,.svg,.gif,.webp,.bmp,.tif,.tiff,.pgm,.yaml,.yml";
export const TABLES = ".csv,.tsv,.txt,.xlsx,.xlsm,.xls";

/** It stays open if the user chooses none. @type {(accept?: string) => Promise<File[]>} */
export function chosenFiles(accept = "") {
  const input = Object.assign(field("files"), { accept, value: "" });
  return new Promise((resolve) => {
    input.onchange = () => resolve([...(input.files ?? [])]);
    input.click();
  });
}

/** @type {(file: File, suffixes: string) => boolean} */
export function isOf({ name }, suffixes) {
  return suffixes.split(",").some((suffix) => name.toLowerCase().endsWith(suffix));
}

/** Without its suffix. @param {File} file */
export function stemOf({ name }) {
  return name.replace(/(\.\w{1,8})+$/, "") || name;
}

/** A ROS map, or else the first of files that are all drawings. @param {File[]} files */
export async function drawingAmong(files) {
  const texts = files.filter((file) => isOf(file, ".yaml,.yml"));
  const maps = [];
  for (const file of texts) {
    const text = await file.slice(0, 10_000).text();
    maps.push(...(/^\W?image\s*:/m.test(text) && /^\W?resolution\s*:/m.test(text) ? [file] : []));
  }
  const isAll = maps.length === texts.length && files.every((file) => isOf(file, DRAWINGS));
  // A mask's file is like its map's, with a longer name.
  return isAll ? (maps.sort((a, b) => a.name.length - b.name.length)[0] ?? files[0]) : undefined;
}
