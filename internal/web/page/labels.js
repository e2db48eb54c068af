// Puts each name beside its node, on the side that is most free of links, and
// leaves it out if it would cover another name or a node. Zooming in makes room.

import { svg } from "./dom.js";
import { short } from "./words.js";

/** @import {Point, Site} from "./types.js" */
/** @typedef {{left: number, top: number, width: number, height: number}} Box */

const ruler = document.createElement("canvas").getContext("2d");
const sides = [[1, 0], [-1, 0], [0, -1], [0, 1], [0.8, -0.8], [0.8, 0.8], [-0.8, -0.8], [-0.8, 0.8]];

/** @param {Box} a @param {Box} b */
const overlap = (a, b) => a.left < b.left + b.width && b.left < a.left + a.width && a.top < b.top + b.height && b.top < a.top + a.height;

/**
 * @param {{node: Site, at: Point, towards: Point[]}[]} nodes The most important first, each with where its links lead.
 * @param {number} radius @param {number} size Of the font. @param {number} edge Where the map ends on the right.
 */
export function labels(nodes, radius, size, edge) {
  if (!ruler) return [];
  ruler.font = `${size}px system-ui, sans-serif`;
  /** @type {Box[]} */
  const taken = nodes.map(({ at }) => ({ left: at.x - radius, top: at.y - radius, width: 2 * radius, height: 2 * radius }));
  return nodes.flatMap(({ node, at, towards }) => {
    const text = short(node.name, 24), width = ruler.measureText(text).width + 2, gap = radius + 4;
    const crowding = (/** @type {number[]} */ [x, y]) =>
      Math.max(-1, ...towards.map((p) => Math.cos(Math.atan2(p.y - at.y, p.x - at.x) - Math.atan2(y, x)))) + (y ? 0.15 : 0);
    const box = sides.toSorted((a, b) => crowding(a) - crowding(b))
      .map(([x, y]) => ({ left: at.x + x * gap + ((Math.sign(x) - 1) * width) / 2, top: at.y + y * gap + ((Math.sign(y) - 1) * size) / 2, width, height: size }))
      .find((candidate) => candidate.left >= 0 && candidate.left + width <= edge && !taken.some((other) => overlap(candidate, other)));
    if (!box) return [];
    taken.push(box);
    return svg("text", { class: `name ${node.state}`, x: box.left + 1, y: box.top + size * 0.85, "data-kind": "node", "data-id": node.id }, text);
  });
}
