// How names, times and counts are shown.

/** @param {number} n @param {string} noun */
export const count = (n, noun) => `${n} ${noun}${n === 1 ? "" : "s"}`;

/** @param {string} time */
export const clock = (time) => new Date(time).toLocaleTimeString("en-GB");

/** Rounds a duration such as 23.456789ms. @param {string} text */
export const duration = (text) => text.replace(/[\d.]+(?=[µum]?s$)/, (n) => `${Number(Number(n).toPrecision(3))}\u00a0`).replace("us", "µs");

/** @param {string} text @param {number} most */
export const short = (text, most) => ([...text].length > most ? [...text].slice(0, most - 1).join("") + "…" : text);

/** @type {Map<string, string>} */
const colours = new Map();

/** Gives a service the same colour wherever it shows, far from those of the last few. @param {string} name */
export function colourOf(name) {
  const goldenAngle = 137.508, colour = colours.get(name) ?? `hsl(${Math.round(200 + colours.size * goldenAngle) % 360} 78% 68%)`;
  colours.set(name, colour);
  return colour;
}
