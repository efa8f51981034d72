// Files as a request carries them.

import { app } from "./app.js";

/** By name, in Base64. @type {(files: File[]) => Promise<Record<string, string>>} */
export async function encoded(files) {
  const limit = app.choices.upload_limit;
  if (files.reduce((size, file) => size + file.size, 0) > limit) {
    const advice = "Save a smaller file, or name it on the command line: agvsim serve FILE";
    throw new Error(`The upload is over ${limit / 2 ** 20} MB. ${advice}`);
  }
  const entries = files.map(async (file) => [file.name, await base64(file)]);
  return Object.fromEntries(await Promise.all(entries));
}

/** @type {(file: File) => Promise<string>} */
function base64(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result).split(";base64,")[1] ?? "");
    reader.onerror = () =>
      reject(new Error(`${file.name} cannot be read. If it is a run's folder, use Replay.`));
    reader.readAsDataURL(file);
  });
}
