// Draws the network: areas, links, the chosen service's routes, and nodes.

import { find, show, svg } from "./dom.js";
import { labels } from "./labels.js";
import { distance, layOut } from "./layout.js";
import { areaColours, classOf } from "./legend.js";
import { Viewport } from "./viewport.js";

/** @import {Link, Point, Scene, Site} from "./types.js" */
/** @typedef {{a: Point, b: Point, bow: number}} Curve The bow is how far its middle is from the straight line's. */

const figure = find("map", SVGSVGElement), schematic = find("schematic", HTMLButtonElement);
const viewport = new Viewport(figure, redraw, (target) => {
  const item = target.closest("[data-id]");
  latest?.choose(item && { kind: item.getAttribute("data-kind") ?? "", id: item.getAttribute("data-id") ?? "" });
});

/** @type {Scene | undefined} */
let latest;
let laidOut = { network: "", points: /** @type {Map<string, Point>} */ (new Map()) };

find("zoom-in", Element).addEventListener("click", () => viewport.zoom(1.5));
find("zoom-out", Element).addEventListener("click", () => viewport.zoom(1 / 1.5));
find("fit", Element).addEventListener("click", () => viewport.fit());
schematic.addEventListener("click", () => {
  schematic.ariaPressed = String(schematic.ariaPressed !== "true");
  viewport.fit();
});

function redraw() {
  if (latest) drawMap(latest);
}

/** @param {Scene} scene */
export function drawMap(scene) {
  latest = scene;
  const { nodes, links } = scene.picture, fibres = links.filter((l) => !l.adjacency);
  schematic.hidden = !nodes.some((n) => n.place);
  const abstract = schematic.hidden || schematic.ariaPressed === "true";
  const network = JSON.stringify([abstract, nodes.map((n) => [n.id, n.place]), fibres.map((l) => l.ends)]);
  if (network !== laidOut.network) laidOut = { network, points: layOut(nodes, fibres, abstract) };

  const points = viewport.place(laidOut.points, abstract ? 1.8 : 1.25), at = (/** @type {string} */ id) => points.get(id) ?? { x: 0, y: 0 };
  const curves = curvesOf(links, at), [radius, fontSize] = nodes.length > 40 ? [4, 10.5] : [6.5, 13];
  const legs = scene.service?.routes.flatMap((r) => (r.role === "active" ? r.legs : [])) ?? [];
  const route = legs.flatMap((leg) => [leg.from, leg.to]);
  const named = nodes.map((node) => {
    const towards = fibres.filter((l) => l.ends.includes(node.id)).map((l) => at(l.ends[l.ends[0] === node.id ? 1 : 0]));
    const urgent = scene.choice?.id === node.id || route.includes(node.id) || node.state !== "up";
    return { node, at: at(node.id), towards, rank: towards.length + (urgent ? nodes.length : 0) };
  });
  show("map", [
    ...areas(fibres, at, radius * 7),
    ...[...curves.values()].map(({ link, curve }) => drawLink(scene, link, curve)),
    ...routes(scene, curves, points),
    ...[...curves.values()].map(({ link, curve }) => badge(link, curve)),
    ...nodes.map((node) => drawNode(scene, node, at(node.id), radius, route)),
    svg("g", { "font-size": fontSize }, ...labels(named.sort((a, b) => b.rank - a.rank), radius, fontSize, figure.clientWidth)),
  ]);
}

/** Fans out parallel links, and arches those that LSPs make. @param {Link[]} links @param {(id: string) => Point} at */
function curvesOf(links, at) {
  /** @type {Map<string, {link: Link, curve: Curve}>} */
  const curves = new Map();
  for (const group of Map.groupBy(links, (l) => `${l.ends.toSorted()} ${!l.adjacency}`).values()) {
    group.forEach((link, i) => {
      const [a, b] = link.ends.toSorted().map(at);
      curves.set(link.id, { link, curve: { a, b, bow: link.adjacency ? 16 + distance(a, b) / 8 + 14 * i : 14 * (i - (group.length - 1) / 2) } });
    });
  }
  return curves;
}

/** Returns the point beside a curve's middle, and its path when shifted so far. @param {Curve} curve @param {number} shift */
function trace({ a, b, bow }, shift = 0) {
  const length = distance(a, b) || 1, x = (b.y - a.y) / length, y = (a.x - b.x) / length;
  const beside = (/** @type {Point} */ p, /** @type {number} */ by) => ({ x: p.x + x * by, y: p.y + y * by });
  const centre = { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2 };
  const [from, via, to] = [beside(a, shift), beside(centre, 2 * bow + shift), beside(b, shift)].map((p) => `${p.x.toFixed(1)} ${p.y.toFixed(1)}`);
  return { middle: beside(centre, bow), d: `M${from}Q${via} ${to}` };
}

/** @param {Link[]} links @param {(id: string) => Point} at @param {number} width */
function areas(links, at, width) {
  return [...areaColours(links)].map(([area, colour]) => {
    const d = links.filter((l) => l.area === area).map((l) => trace({ a: at(l.ends[0]), b: at(l.ends[1]), bow: 0 }).d).join("");
    return svg("g", { class: "area" }, svg("path", { d, stroke: colour, "stroke-width": width }));
  });
}

/** @param {Scene} scene @param {Link} link @param {Curve} curve */
function drawLink(scene, link, curve) {
  const { d } = trace(curve);
  return svg("g", { class: scene.choice?.id === link.id ? "chosen" : "", "data-kind": "link", "data-id": link.id },
    svg("title", {}, `${link.name}: ${link.fault || `${link.used} of ${link.total} ${link.unit}`}`),
    svg("path", { class: "reach", d }), svg("path", { class: `fibre ${classOf(link)}`, d }));
}

/** Marks a fault by more than its colour. @param {Link} link @param {Curve} curve */
function badge(link, curve) {
  const sign = { cut: "×", degraded: "!" }[link.fault], { x, y } = trace(curve).middle;
  return sign && svg("g", { class: `badge ${link.fault}`, "data-kind": "link", "data-id": link.id },
    svg("circle", { cx: x, cy: y, r: 7.5 }), svg("text", { x, y: y + 4 }, sign));
}

/** Spare routes run beside their links, so that two on one link both show. @param {Scene} scene @param {Map<string, {curve: Curve}>} curves @param {Map<string, Point>} points */
function routes(scene, curves, points) {
  return (scene.service?.routes ?? []).map((route, i) => {
    const shift = route.role === "active" ? 0 : i % 2 ? 6 : -6;
    const d = route.legs.map((leg) => {
      const a = points.get(leg.from), b = points.get(leg.to), curve = curves.get(leg.link)?.curve ?? (a && b && { a, b, bow: 24 });
      return curve ? trace(curve, curve.a === a ? shift : -shift).d : "";
    });
    return svg("path", { class: `route ${route.role}${route.failed ? " failed" : ""}`, d: d.join("") });
  });
}

/** @param {Scene} scene @param {Site} node @param {Point} at @param {number} r @param {string[]} route */
function drawNode(scene, node, { x, y }, r, route) {
  const marks = {
    chosen: scene.choice?.id === node.id, heard: !node.read, "on-route": route.includes(node.id), end: node.id === route[0] || node.id === route.at(-1),
  };
  const classes = Object.entries(marks).flatMap(([name, holds]) => (holds ? name : []));
  return svg("g", { class: ["node", node.state, ...classes].join(" "), "data-kind": "node", "data-id": node.id },
    svg("title", {}, `${node.name} (${node.id}): ${node.state}`),
    svg("circle", { class: "reach", cx: x, cy: y, r: r + 3 }),
    node.client ? svg("rect", { class: "body", x: x - r, y: y - r, width: 2 * r, height: 2 * r }) : svg("circle", { class: "body", cx: x, cy: y, r }));
}
