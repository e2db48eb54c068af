// Builds elements. A string among the children is always text, never markup.

/** @typedef {Node | string | false | undefined} Child */
/** @typedef {{[name: string]: string | number | boolean}} Attributes */

/**
 * @template {Element} E
 * @param {E} element @param {Attributes} attributes @param {Child[]} children
 */
function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  for (const child of children) if (child) element.append(child);
  return element;
}

/** @param {string} tag @param {Attributes} attributes @param {...Child} children */
export const html = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);

/** @param {string} tag @param {Attributes} attributes @param {...Child} children */
export const svg = (tag, attributes, ...children) => fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** @param {Attributes} attributes @param {() => unknown} click @param {...Child} children */
export function button(attributes, click, ...children) {
  const element = html("button", { type: "button", ...attributes }, ...children);
  element.addEventListener("click", click);
  return element;
}

/**
 * @template {Element} E
 * @param {string} id @param {new () => E} type
 */
export function find(id, type) {
  const element = document.getElementById(id);
  if (!(element instanceof type)) throw new Error(`the page lacks #${id}`);
  return element;
}

/**
 * Replaces an element's children unless they look the same, which keeps the
 * focus, a selection and a click that is half done. It reports whether it did.
 * @param {string} id @param {Child[]} children
 * @param {string} [about] What their handlers depend on, if that does not show.
 */
export function show(id, children, about = "") {
  const element = find(id, Element);
  const next = fill(/** @type {Element} */ (element.cloneNode(false)), { "data-about": about }, children);
  if (next.isEqualNode(element)) return false;
  element.setAttribute("data-about", about);
  element.replaceChildren(...next.childNodes);
  return true;
}
