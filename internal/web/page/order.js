// The form that orders a service.

import { find, html, show } from "./dom.js";

/** @import {Scene} from "./types.js" */

/** @type {{[label: string]: {[key: string]: string | boolean}}} */
const recoveries = {
  "restore": { restore: true },
  "restore, and revert": { restore: true, revertive: true, "wait-to-restore": "10s" },
  "1+1": { protection: "1+1" },
  "1+1, and restore": { protection: "1+1", restore: true },
  "shared mesh": { protection: "shared-mesh" },
  "segment detours": { protection: "segment" },
  "class rc1": { class: "rc1" }, "class rc2": { class: "rc2" }, "class rc3": { class: "rc3" }, "class rc4": { class: "rc4" },
  "none": {},
};

const form = find("order", HTMLFormElement);
const [from, to, recovery] = ["from", "to", "recovery"].map((id) => find(id, HTMLSelectElement));
const [name, signal] = ["name", "signal"].map((id) => find(id, HTMLInputElement));

/** @param {string[]} texts */
const options = (texts) => texts.map((text) => html("option", { value: text }, text));

recovery.append(...options(Object.keys(recoveries)));

/** @param {"from" | "to"} end @param {string} node */
export function setEnd(end, node) {
  ({ from, to })[end].value = node;
}

/** @param {Scene} scene */
export function drawOrder(scene) {
  const { steps, nodes, services } = scene.picture;
  form.hidden = !steps;
  const names = nodes.map((n) => n.name).sort((a, b) => a.localeCompare(b, undefined, { numeric: true }));
  if (show("from", options(names))) from.selectedIndex = 0;
  if (show("to", options(names))) to.selectedIndex = names.length - 1;
  const taken = new Set(services.map((s) => s.name));
  let number = 1;
  while (taken.has(`s${number}`)) number++;
  name.placeholder = `s${number}`;

  form.onsubmit = async (event) => {
    event.preventDefault();
    const order = { name: name.value.trim() || name.placeholder, from: from.value, to: to.value };
    if (!(await scene.take({ add: { ...order, signal: signal.value.trim() || signal.placeholder, ...recoveries[recovery.value] } }))) return;
    name.value = "";
    scene.choose({ kind: "service", id: `${nodes.find((n) => n.name === order.from)?.id}/${order.name}` });
  };
}
