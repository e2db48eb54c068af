// Draws the summary, the services, the alarms and the journal.

import { button, find, html, show, svg } from "./dom.js";
import { clock, colourOf, count } from "./words.js";

/** @import {Alarm, Scene, Service} from "./types.js" */

const mostRows = 200, filterFrom = 12;
const filter = find("filter", HTMLInputElement);

/** @param {Scene} scene */
export function drawLists(scene) {
  const { nodes, links, services, alarms, awaited, journal, lab, steps } = scene.picture;
  const up = services.filter((s) => s.status === "up").length;
  show("summary", [
    html("span", {}, count(nodes.length, "node")), html("span", {}, count(links.length, "link")),
    html("span", { class: up < services.length ? "bad" : "" }, `${up} of ${count(services.length, "service")} up`),
    html("span", { class: alarms.length ? "bad" : "" }, count(alarms.length, "alarm")),
    awaited > 0 && html("span", { class: "bad" }, `incomplete: still reading ${count(awaited, "node")}`),
  ]);
  const read = `Read-only, from ${nodes.filter((n) => n.read).length} of ${count(nodes.length, "node")}`;
  show("mode", [steps ? "Lab: click a link, a node or a service" : lab ? "Read-only: to take steps, open the whole address that gmplslab printed" : read]);

  filter.hidden = services.length < filterFrom && !filter.value;
  const matches = (/** @type {Service} */ s) => [s.name, scene.nameOf(s.head), s.to, s.status].join(" ").toLowerCase().includes(filter.value.toLowerCase());
  const troubledFirst = services.filter(matches).sort((a, b) => Number(a.status === "up") - Number(b.status === "up"));
  show("services", rows(troubledFirst, (s) => serviceRow(scene, s), awaited ? "" : "None."));
  show("alarms", rows(alarms, (a) => alarmRow(scene, a), awaited ? "" : "None stands."));
  if (show("journal", [journal.join("\n")])) find("journal", Element).scrollTop = 1e6;
}

/**
 * @template T
 * @param {T[]} items @param {(item: T) => Element} row @param {string} empty
 */
export function rows(items, row, empty) {
  const remark = items.length > mostRows ? `… and ${items.length - mostRows} more.` : items.length ? "" : empty;
  return [...items.slice(0, mostRows).map(row), remark && html("p", { class: "faint" }, remark)];
}

/** @param {string} state */
export const stateOf = (state) => html("span", { class: `state ${state}` }, state);

/** @param {string} name A service's. */
export const swatch = (name) => svg("svg", { class: "swatch" }, svg("rect", { width: 9, height: 9, fill: colourOf(name) }));

/** @param {Scene} scene @param {Service} service */
export function serviceRow(scene, service) {
  const chosen = scene.service === service, warning = service.unprotected ? "unprotected" : service.detoured ? "detoured" : "";
  return button({ class: "row", "aria-pressed": chosen }, () => scene.choose(chosen ? null : { kind: "service", id: service.id }),
    html("span", { class: "line" }, swatch(service.name), html("b", {}, service.name), service.status === "up" && warning && stateOf(warning), stateOf(service.status)),
    html("small", {}, `${scene.nameOf(service.head)} → ${scene.nameOf(service.to)}`));
}

/** @param {Scene} scene @param {Alarm} alarm */
export function alarmRow(scene, alarm) {
  const subject = alarm["link-id"] ? { kind: "link", id: alarm["link-id"] } : { kind: "node", id: alarm.node };
  return button({ class: "row" }, () => scene.choose(subject),
    html("span", { class: "line" }, html("b", { class: "bad" }, alarm.kind), html("span", { class: "faint" }, clock(alarm["time-created"]))),
    html("small", {}, `${alarm.link ? `${alarm.link} at ` : ""}${scene.nameOf(alarm.node)}: ${alarm.text}${alarm.affected ? ` (${count(alarm.affected, "LSP")})` : ""}`));
}
