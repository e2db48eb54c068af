// Keeps the latest picture and the user's choice, and has each part draw them.

import { find } from "./dom.js";
import { drawInspector } from "./inspector.js";
import { drawLadder } from "./ladder.js";
import { drawLegend } from "./legend.js";
import { drawLists } from "./lists.js";
import { drawMap } from "./map.js";
import { drawOrder } from "./order.js";
import { readEpisodes, readPicture, sendStep } from "./server.js";

/** @import {Choice, Episode, Picture, Scene, Step} from "./types.js" */

const pollMS = 300;
const notice = find("notice", HTMLElement);

/** @type {Picture} */
let picture = { lab: false, steps: false, nodes: [], links: [], services: [], alarms: [], awaited: 0, journal: [] };
/** @type {Choice} */
let choice = null;
/** @type {{service: string, episodes: Episode[]}} */
let messages = { service: "", episodes: [] };
let outOfTouch = false;

const chosenService = () => picture.services.find((s) => choice?.kind === "service" && s.id === choice.id);

function draw() {
  const names = new Map(picture.nodes.map((n) => [n.id, n.name]));
  /** @type {Scene} */
  const scene = { picture, choice, service: chosenService(), nameOf: (id) => names.get(id) ?? id, choose, take };
  for (const part of [drawLists, drawOrder, drawLegend, drawMap, drawInspector]) part(scene);
  drawLadder(scene, messages.service === scene.service?.name ? messages.episodes : []);
}

/** @param {Choice} next */
function choose(next) {
  choice = next;
  draw();
}

/** @param {unknown} problem */
function tell(problem) {
  notice.textContent = problem instanceof Error ? problem.message : "";
  notice.hidden = !problem;
}

/** @param {Step} step */
async function take(step) {
  tell(null);
  document.body.classList.add("busy");
  try {
    await sendStep(step);
    return true;
  } catch (problem) {
    tell(problem);
    return false;
  } finally {
    document.body.classList.remove("busy");
  }
}

async function refresh() {
  const next = await readPicture();
  if (next) {
    picture = next;
    draw();
  }
  const service = chosenService()?.name;
  const episodes = picture.lab && service ? await readEpisodes(service) : null;
  if (service && episodes) {
    messages = { service, episodes };
    draw();
  }
}

async function poll() {
  try {
    if (!document.hidden) await refresh();
    if (outOfTouch) tell(null);
    outOfTouch = false;
  } catch (problem) {
    outOfTouch = true;
    tell(problem);
  }
  setTimeout(poll, pollMS);
}

notice.addEventListener("click", () => tell(null));
find("filter", HTMLInputElement).addEventListener("input", draw);
addEventListener("keydown", (event) => event.key === "Escape" && choose(null));
addEventListener("resize", draw);
poll();
