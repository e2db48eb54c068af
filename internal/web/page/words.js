// How names, times and counts are shown.

/** @param {number} n @param {string} noun */
export const count = (n, noun) => `${n} ${noun}${n === 1 ? "" : "s"}`;

/** @param {string} time */
export const clock = (time) => new Date(time).toLocaleTimeString("en-GB");

/** Rounds a duration such as 23.456789ms. @param {string} text */
export const duration = (text) => text.replace(/[\d.]+(?=[µm]?s$)/, (n) => `${Number(Number(n).toPrecision(3))} `);

/** @param {string} text @param {number} most */
export const short = (text, most) => ([...text].length > most ? [...text].slice(0, most - 1).join("") + "…" : text);

/** Gives a service the same colour wherever it shows. @param {string} name */
export function colourOf(name) {
  let hash = 0;
  for (const letter of name) hash = (hash * 31 + (letter.codePointAt(0) ?? 0)) % 1000003;
  return `hsl(${Math.round(hash * 137.508) % 360} 75% 66%)`;
}
