// Draws the messages of the chosen service, an episode at a time.

import { button, find, html, show, svg } from "./dom.js";
import { clock, short } from "./words.js";

/** @import {Episode, Rung, Scene} from "./types.js" */

const rowHeight = 21, gutter = 52, narrowestColumn = 11, longestName = 14, letterWidth = 6, mostEpisodes = 8;

/** What the user has opened. A new episode takes over from it. */
let open = { latest: "", start: "", rung: -1 };

/** @param {Scene} scene @param {Episode[]} episodes */
export function drawLadder(scene, episodes) {
  const last = episodes.at(-1);
  if (!scene.service || !last) {
    show("ladder", []);
    show("objects", []);
    return;
  }
  const latest = scene.service.id + last.start;
  if (open.latest !== latest) open = { latest, start: last.start, rung: -1 };
  const episode = episodes.find((e) => e.start === open.start) ?? last;
  const turnTo = (/** @type {string} */ start, /** @type {number} */ rung) => {
    open = { latest, start, rung };
    drawLadder(scene, episodes);
  };
  show("ladder", [
    html("h2", {}, "Messages"),
    html("div", { class: "line episodes" }, ...episodes.slice(-mostEpisodes).map((e) =>
      button({ "aria-pressed": e === episode }, () => turnTo(e.start, -1), `${clock(e.start)} ${titleOf(e, e === episodes[0])}`))),
    html("div", { class: "scrolls" }, diagram(scene, episode.rungs, (i) => turnTo(episode.start, i === open.rung ? -1 : i))),
  ], latest);
  const rung = episode.rungs[open.rung];
  show("objects", rung ? [html("b", {}, `${rung.kind} from ${scene.nameOf(rung.from)} to ${scene.nameOf(rung.to)}\n`), rung.detail] : []);
}

/** @param {Rung} rung */
const isGoodNews = (rung) => /recovered/i.test(rung.note);

/** @param {Episode} episode @param {boolean} first */
function titleOf({ rungs }, first) {
  const has = (/** @type {string} */ kind) => rungs.some((r) => r.kind === kind);
  if (rungs[0].kind === "Path" && first) return "setup";
  if (has("RecoveryPath")) return "restart";
  // A Resv without a Path only raises or clears an alarm.
  const notices = rungs.filter((r) => r.kind === "Notify" || r.kind === "PathErr");
  if (notices.length) return notices.every(isGoodNews) ? "repair" : has("Path") && has("Resv") ? "recovery" : "fault";
  if (has("PathTear")) return rungs.some((r) => r.kind === "Resv" && r.note !== "deleting") ? "move" : "teardown";
  return rungs[0].kind === "Path" && has("Resv") ? "setup" : "update";
}

/** Orders the nodes as Paths pass them, a route at a time, so that each reads as a staircase. @param {string} head @param {Rung[]} rungs */
function columnsOf(head, rungs) {
  const paths = rungs.filter((r) => r.kind === "Path"), columns = new Set();
  const follow = (/** @type {string} */ node) => {
    if (columns.has(node)) return;
    columns.add(node);
    for (const path of paths) if (path.from === node) follow(path.to);
  };
  for (const node of [head, ...rungs.flatMap((r) => [r.from, r.to])]) follow(node);
  return [...columns];
}

/** @param {Scene} scene @param {Rung[]} rungs @param {(rung: number) => void} clicked */
function diagram(scene, rungs, clicked) {
  const columns = columnsOf(scene.service?.head ?? "", rungs);
  const pitch = Math.max(narrowestColumn, Math.floor((find("ladder", Element).clientWidth - gutter) / columns.length));
  const x = (/** @type {string} */ id) => gutter + pitch * (columns.indexOf(id) + 0.5);
  const names = columns.map((id) => short(scene.nameOf(id), longestName)), longest = letterWidth * Math.max(...names.map((name) => name.length));
  const upright = longest > pitch, top = upright ? longest + 16 : 20;
  const width = gutter + pitch * columns.length, height = top + rowHeight * rungs.length + 4;
  return svg("svg", { width, height },
    svg("text", { class: "faint", x: gutter - 10, y: top - 7, "text-anchor": "end" }, "ms"),
    ...columns.flatMap((id, i) => [
      svg("line", { class: "lifeline", x1: x(id), x2: x(id), y1: top - 3, y2: height }),
      svg("text", upright ? { transform: `translate(${x(id) + 4} ${top - 7}) rotate(-90)` } : { x: x(id), y: top - 7, "text-anchor": "middle" }, names[i]),
    ]),
    ...rungs.map((rung, i) => {
      const from = x(rung.from), to = x(rung.to), y = top + rowHeight * (i + 1) - 5, back = Math.sign(from - to) * 5;
      const text = short(captionOf(rung), Math.floor((width - gutter) / letterWidth)), half = (text.length * letterWidth) / 2;
      const element = svg("g", { class: `rung ${rung.kind}${isGoodNews(rung) ? " recovered" : ""}${i === open.rung ? " chosen" : ""}` },
        svg("rect", { y: y - rowHeight + 5, width, height: rowHeight }),
        svg("text", { class: "faint", x: gutter - 10, y: y + 2, "text-anchor": "end" }, rung.ms.toFixed(1)),
        svg("path", { d: `M${from} ${y}H${to}m${back} -3L${to} ${y}l${back} 3` }),
        svg("text", { class: "what", x: Math.max(gutter + half, Math.min((from + to) / 2, width - half)), y: y - 5, "text-anchor": "middle" }, text));
      element.addEventListener("click", () => clicked(i));
      return element;
    }));
}

/** @param {Rung} rung */
function captionOf({ kind, note, detail }) {
  const label = kind === "Resv" ? /^LABEL: \S+ \(([^/()]*)/m.exec(detail)?.[1].trim() : "";
  return [kind, note || label].filter(Boolean).join(" · ");
}
