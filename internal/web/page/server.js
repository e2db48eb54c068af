// Talks to the server.

/** @import {Episode, Picture, Step} from "./types.js" */

const authorization = () => `Bearer ${encodeURIComponent(location.hash.slice(1))}`;

/** @param {string} path @param {{[name: string]: string}} headers @param {RequestInit} [request] */
async function call(path, headers, request) {
  const reply = await fetch(path, { ...request, headers: { ...headers, Authorization: authorization() } }).catch(() => {
    throw new Error("The map's server does not answer. What you see is out of date.");
  });
  if (reply.status >= 400) throw new Error((await reply.text()).trim());
  return reply;
}

/** Returns a reader that gives null while the answer is the one that it gave last. */
function reader() {
  let last = "", tag = "";
  return async (/** @type {string} */ path) => {
    const reply = await call(path, path === last ? { "If-None-Match": tag } : {});
    if (reply.status === 304) return null;
    const value = await reply.json();
    [last, tag] = [path, reply.headers.get("ETag") ?? ""];
    return value;
  };
}

const network = reader(), ladder = reader();

/** @returns {Promise<Picture | null>} */
export const readPicture = () => network("network");

/** @param {string} service @returns {Promise<Episode[] | null>} */
export const readEpisodes = (service) => ladder(`ladder?${new URLSearchParams({ service })}`);

/** @param {Step} step */
export const sendStep = (step) => call("steps", { "Content-Type": "application/json" }, { method: "POST", body: JSON.stringify(step) });
