// Says what the map's lines mean.

import { html, show, svg } from "./dom.js";

/** @import {Link, Scene} from "./types.js" */

/** The percentages above which a link takes the next colour. */
const loadSteps = [0, 10, 30, 70];
const areaPalette = ["#38bdf8", "#facc15", "#f472b6", "#4ade80", "#a78bfa", "#fb923c"];

/** The words for a route's role. @type {{[role: string]: string}} */
export const roles = { active: "in use", protecting: "protecting", detour: "detour", working: "home route", planned: "planned" };

/** @param {Link} link */
export function classOf(link) {
  if (link.adjacency) return `adjacency ${link.fault}`;
  return link.fault || `load${loadSteps.filter((percent) => 100 * link.used > percent * link.total).length}`;
}

/** A network of one area has none to tell apart. @param {Link[]} links */
export function areaColours(links) {
  const areas = [...new Set(links.map((l) => l.area))].filter(Boolean).sort();
  return new Map(areas.length > 1 ? areas.map((area, i) => [area, areaPalette[i % areaPalette.length]]) : []);
}

/** @param {string} classes @param {string} text */
export const sample = (classes, text) => key(svg("path", { class: classes, d: "M2 5H20" }), text);

/** @param {Element} figure @param {string} text */
const key = (figure, text) => html("span", {}, svg("svg", { class: "sample" }, figure), text);

/** @param {Scene} scene */
export function drawLegend({ picture: { links, nodes } }) {
  const faults = ["cut", "degraded", "drained", ...(links.some((l) => l.fault === "unusable") ? ["unusable"] : [])];
  show("legend", [
    ...[...loadSteps.map((percent) => (percent ? `≤ ${percent}%` : "idle")), "fuller"].map((text, i) => sample(`fibre load${i}`, text)),
    ...faults.map((fault) => sample(`fibre ${fault}`, fault)),
    links.some((l) => l.adjacency) && sample("fibre adjacency", "made by an LSP"),
    nodes.some((n) => n.client) && key(svg("g", { class: "node" }, svg("rect", { class: "body", x: 9, y: 1, width: 9, height: 9 })), "client"),
    ...[...areaColours(links)].map(([area, fill]) => key(svg("rect", { width: 22, height: 10, rx: 5, fill, opacity: 0.4 }), `area ${area}`)),
  ]);
}
