// Draws what a link's fibres carry, along their spectrum or their timeslots.

import { button, html, svg } from "./dom.js";
import { stateOf } from "./lists.js";
import { colourOf } from "./words.js";

/** @import {Link, Scene, Strip} from "./types.js" */

const terahertz = 1e6;

/** @param {Strip} strip @param {string} [service] The one to stand out. */
export function drawStrip(strip, service) {
  const width = strip.high - strip.low, percent = (/** @type {number} */ length) => `${((100 * length) / width).toFixed(3)}%`;
  const step = strip.axis === "mhz" ? terahertz / 2 : width <= 80 ? 1 : 12, ticks = [];
  for (let at = (Math.floor(strip.low / step) + 1) * step; at < strip.high; at += step) {
    ticks.push(svg("line", { x1: percent(at - strip.low), x2: percent(at - strip.low), y2: "100%" }));
  }
  return svg("svg", { class: "strip" }, ...ticks, ...strip.blocks.map((block) => svg("rect", {
    x: percent(block.low - strip.low), width: percent(block.high - block.low), height: "100%", fill: colourOf(block.service),
    class: !block.service ? "foreign" : service && service !== block.service ? "other" : "",
  }, svg("title", {}, [block.service, block.channel].filter(Boolean).join(": ")))));
}

/** @param {Strip} strip */
export function drawAxis({ axis, low, high }) {
  const marks = { mhz: [low, (low + high) / 2, high].map((f) => `${(f / terahertz).toFixed(3)} THz`), slots: ["slot 1", `slot ${high}`] }[axis] ?? [];
  return html("div", { class: "axis" }, ...marks.map((text) => html("span", {}, text)));
}

/** @param {Scene} scene @param {Link} link */
export function linkRow(scene, link) {
  // Of an adjacency, or a link that only a TED tells of, no more is known than how full it is.
  const bar = () => svg("svg", { class: "strip bar" }, svg("rect", { class: "foreign", width: `${(100 * link.used) / (link.total || 1)}%`, height: "100%" }));
  // Each head-end numbers its own adjacencies, so the name alone does not tell two apart.
  const name = link.adjacency?.service ? `${link.name} (${link.ends.map(scene.nameOf).join(" – ")})` : link.name;
  return button({ class: "row" }, () => scene.choose({ kind: "link", id: link.id }),
    html("span", { class: "line" }, html("b", {}, name), link.fault && stateOf(link.fault), html("small", {}, link.total > 0 && `${link.used} / ${link.total}`)),
    ...(link.strips.length ? link.strips.map((strip) => drawStrip(strip, scene.service?.name)) : [bar()]));
}
