// Tells of whatever is chosen, and offers the steps that can be taken on it.

import { button, html, show } from "./dom.js";
import { roles, sample } from "./legend.js";
import { alarmRow, rows, serviceRow, stateOf, swatch } from "./lists.js";
import { setEnd } from "./order.js";
import { drawAxis, drawStrip, linkRow } from "./strip.js";
import { clock, duration } from "./words.js";

/** @import {Child} from "./dom.js" */
/** @import {Link, Scene, Service, Site, Step} from "./types.js" */

/** Two decibels more than a receiver reports as a degrade. */
const degradeDB = 12;

/** @param {Link} link */
const isIdle = (link) => !link.used && !link.fault;

/** @param {Scene} scene */
export function drawInspector(scene) {
  const { picture: { links, nodes }, choice, service } = scene;
  const link = links.find((l) => l.id === choice?.id), node = nodes.find((n) => n.id === choice?.id);
  const parts = service ? ofService(scene, service) : link ? ofLink(scene, link) : node ? ofNode(scene, node) : ofLinks(scene, "Spectrum and timeslots", links.toSorted((a, b) => Number(isIdle(a)) - Number(isIdle(b))));
  show("inspector", parts, choice?.id);
  show("further", service ? belowLadder(scene, service) : []);
}

/** @param {Scene} scene @param {string} name @param {string} state @param {...Child} actions */
const heading = (scene, name, state, ...actions) => [
  html("div", { class: "line title" }, html("h3", {}, name), stateOf(state), button({ "aria-label": "Close" }, () => scene.choose(null), "×")),
  scene.picture.steps && html("div", { class: "line buttons" }, ...actions),
];

/** @param {Scene} scene @param {string} label @param {Step} step @param {string} [style] */
const action = (scene, label, step, style = "") => button({ class: style, "data-step": Object.keys(step)[0] }, () => scene.take(step), label);

/** Leaves out those with no value. @param {[Child, string | false | undefined][]} pairs */
const facts = (pairs) => html("dl", {}, ...pairs.flatMap(([term, value]) => (value ? [html("dt", {}, term), html("dd", {}, value)] : [])));

/** @param {string} title @param {Child[]} parts */
const section = (title, parts) => (parts.some(Boolean) ? [html("h2", {}, title), ...parts] : []);

/** @param {Scene} scene @param {string} title @param {Link[]} links */
const ofLinks = (scene, title, links) => section(title, rows(links, (l) => linkRow(scene, l), ""));

/** @param {Scene} scene @param {Service} s */
function ofService(scene, s) {
  const recovery = [s.class !== "none" && s.class, s.protection !== "none" && s.protection, s.restore && "restores", s.revertive && "reverts"];
  return [
    ...heading(scene, s.name, s.status, action(scene, "Delete", { delete: s.name }, "danger")),
    facts([
      ["reason", s.reason], ["signal", [s.signal, s.channel].filter(Boolean).join(", ")],
      ["recovery", (recovery.filter(Boolean).join(", ") || "none") + (s.unprotected ? " (unprotected now)" : "")],
      ["set up in", duration(s["setup-time"])],
      ...s.routes.map((r) => /** @type {[Child, string]} */ ([
        sample(`route ${r.role}${r.failed ? " failed" : ""}`, roles[r.role] ?? r.role),
        r.legs.flatMap((leg, i) => (i ? [leg.to] : [leg.from, leg.to])).map(scene.nameOf).join(" › ") + (r.failed ? " (failed)" : ""),
      ])),
    ]),
  ];
}

/** @param {Scene} scene @param {Service} s */
function belowLadder(scene, s) {
  const legs = s.routes.find((r) => r.role === "active")?.legs ?? [];
  return [
    ...ofLinks(scene, "Along the route", legs.flatMap((leg) => scene.picture.links.filter((l) => l.id === leg.link))),
    ...section("History", [!!s.history?.length && facts(s.history.map((e) => [clock(e.time), e.text + (e.took && ` (${duration(e.took)})`)]))]),
  ];
}

/** @param {Scene} scene @param {Link} link */
function ofLink(scene, link) {
  const { name, fault, adjacency } = link, blocks = link.strips.flatMap((s) => s.blocks);
  const names = new Set([...blocks.map((b) => b.service), adjacency?.service, ...(adjacency?.carries ?? [])]);
  const passes = (/** @type {Service} */ s) => names.has(s.name) || s.routes.some((r) => r.legs.some((leg) => leg.link === link.id));
  const actions = adjacency ? [] : [
    fault !== "cut" && action(scene, "Cut", { cut: name }, "danger"),
    fault !== "cut" && fault !== "degraded" && action(scene, `Degrade by ${degradeDB} dB`, { degrade: { link: name, db: degradeDB } }),
    action(scene, "Repair", { repair: name }),
    link.drained ? action(scene, "Undrain", { undrain: { link: name } }) : action(scene, "Drain", { drain: { link: name } }),
  ];
  return [
    ...heading(scene, name, fault || "up", ...actions),
    facts([
      ["ends", link.ends.map(scene.nameOf).join(" – ")], ["made by", adjacency && `${adjacency.service || "an LSP"} (${[adjacency.kind, adjacency.status].filter(Boolean).join(", ")})`], ["line", link.line],
      ["in use", link.total > 0 && `${link.used} of ${link.total} ${link.unit}`], ["metric", link.metric > 0 && String(link.metric)],
      ["delay", duration(link.delay)], ["SRLGs", link.srlg?.join(", ")], ["area", link.area],
    ]),
    ...link.strips.map((strip) => html("div", { class: "tall" }, html("h2", {}, link.strips.length > 1 ? strip.port : "Carried"), drawStrip(strip), drawAxis(strip),
      facts(strip.blocks.map((b) => [html("span", { class: "line" }, b.service && swatch(b.service), b.service || "no service"), b.channel || "the whole fibre"])))),
    ...section("Alarms", rows(scene.picture.alarms.filter((a) => a["link-id"] === link.id), (a) => alarmRow(scene, a), "")),
    ...section("Services", rows(scene.picture.services.filter(passes), (s) => serviceRow(scene, s), "")),
  ];
}

/** @param {Scene} scene @param {Site} node */
function ofNode(scene, node) {
  const { name, state, id } = node, { links, services, alarms } = scene.picture, running = state !== "silent";
  return [
    ...heading(scene, name, state,
      running && action(scene, "Crash the controller", { crash: name }, "danger"), action(scene, "Restart", { restart: name }),
      running && (state === "drained" ? action(scene, "Undrain", { undrain: { node: name } }) : action(scene, "Drain", { drain: { node: name } })),
      button({}, () => setEnd("from", name), "Order from here"), button({}, () => setEnd("to", name), "Order to here")),
    facts([
      ["router ID", id], ["role", node.client && "overlay client"],
      ["controller", !running && "It does not answer. Its switch keeps the cross-connects that it has."],
      ["known from", !node.read && "other nodes only"],
    ]),
    ...section("Alarms", rows(alarms.filter((a) => a.node === id), (a) => alarmRow(scene, a), "")),
    ...ofLinks(scene, "Links", links.filter((l) => l.ends.includes(id))),
    ...section("Services that start here", rows(services.filter((s) => s.head === id), (s) => serviceRow(scene, s), "")),
  ];
}
