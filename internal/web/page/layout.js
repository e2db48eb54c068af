// Gives each node a position: by its coordinates, or else so that distances on
// the page follow those in hops (stress majorisation). The same network always
// gets the same picture.

/** @import {Link, Point, Site} from "./types.js" */

/**
 * @param {Site[]} nodes @param {Link[]} links @param {boolean} schematic Whether coordinates only orient the result.
 * @returns {Map<string, Point>}
 */
export function layOut(nodes, links, schematic) {
  const index = new Map(nodes.map((n, i) => [n.id, i]));
  /** @type {number[][]} */
  const neighbours = nodes.map(() => []);
  for (const link of links) {
    const [a = 0, b = 0] = link.ends.map((id) => index.get(id));
    neighbours[a].push(b);
    neighbours[b].push(a);
  }
  const hops = nodes.map((_, i) => hopsFrom(i, neighbours));
  const known = project(nodes, neighbours);
  const points = known ? known.map((_, i) => nearestKnown(i, known, hops[i])) : byExtremes(hops);
  points.forEach((p, i) => {
    p.x += Math.cos(i * 2.4) / 1000; // No two may start on one spot.
    p.y += Math.sin(i * 2.4) / 1000;
  });
  if (known && !schematic) {
    placeBetween(points, neighbours, (i) => !known[i]);
    separate(points);
  } else {
    majorise(points, hops);
    if (!known) layFlat(points);
  }
  return new Map(nodes.map((n, i) => [n.id, points[i]]));
}

/** Parts that nothing joins count as a little further apart than any others. @param {number} start @param {number[][]} neighbours */
function hopsFrom(start, neighbours) {
  const hops = neighbours.map(() => -1), queue = [start];
  hops[start] = 0;
  for (const at of queue) {
    for (const next of neighbours[at]) {
      if (hops[next] >= 0) continue;
      hops[next] = hops[at] + 1;
      queue.push(next);
    }
  }
  const beyond = Math.max(...hops) + 2;
  return hops.map((h) => (h < 0 ? beyond : h));
}

/**
 * Projects the coordinates so that the median link is 1 long. It gives null if most nodes have none.
 * @param {Site[]} nodes @param {number[][]} neighbours
 */
function project(nodes, neighbours) {
  const places = nodes.flatMap((n) => n.place ?? []);
  if (places.length < Math.max(2, nodes.length / 2)) return null;
  const squeeze = Math.cos((places.reduce((sum, p) => sum + p.Lat, 0) / places.length) * (Math.PI / 180));
  const width = (/** @type {number} */ seam) => spread(places.map((p) => (p.Lon + seam) % 360));
  const seam = width(360) < width(180) - 1 ? 360 : 180; // A network may span the Pacific.
  const points = nodes.map(({ place }) => place && { x: ((place.Lon + seam) % 360) * squeeze, y: -place.Lat });
  const lengths = points.flatMap((p, i) => neighbours[i].map((j) => (p && points[j] ? distance(p, points[j]) : 0))).filter(Boolean);
  const unit = lengths.sort((a, b) => a - b)[lengths.length >> 1] ?? 1;
  return points.map((p) => p && { x: p.x / unit, y: p.y / unit });
}

/** @param {number} i @param {(Point | null)[]} known @param {number[]} hops */
function nearestKnown(i, known, hops) {
  const nearest = known.reduce((best, p, j) => (p && (!known[best] || hops[j] < hops[best]) ? j : best), i);
  return { x: 0, y: 0, ...known[nearest] };
}

/** Takes two axes, each between nodes that are far apart. @param {number[][]} hops */
function byExtremes(hops) {
  const farthest = (/** @type {number[]} */ ...from) => {
    const away = hops.map((row) => Math.min(...from.map((i) => row[i])));
    return away.indexOf(Math.max(...away));
  };
  const a = farthest(0), b = farthest(a), c = farthest(a, b), d = farthest(a, b, c);
  return hops.map((row) => ({ x: (row[a] - row[b]) / 2, y: (row[c] - row[d]) / 2 }));
}

/** @param {Point[]} points @param {number[][]} hops */
function majorise(points, hops) {
  for (let round = Math.min(300, Math.max(15, 3e7 / points.length ** 2)); round > 0; round--) {
    points.forEach((p, i) => {
      let x = 0, y = 0, weights = 0;
      points.forEach((q, j) => {
        if (i === j) return;
        const weight = 1 / (hops[i][j] * hops[i][j]), stretch = hops[i][j] / (distance(p, q) || 1);
        x += weight * (q.x + (p.x - q.x) * stretch);
        y += weight * (q.y + (p.y - q.y) * stretch);
        weights += weight;
      });
      if (weights) [p.x, p.y] = [x / weights, y / weights];
    });
  }
}

/** Turns the longest axis level. @param {Point[]} points */
function layFlat(points) {
  const centre = mean(points);
  let cross = 0, excess = 0;
  for (const p of points) {
    cross += 2 * (p.x - centre.x) * (p.y - centre.y);
    excess += (p.x - centre.x) ** 2 - (p.y - centre.y) ** 2;
  }
  const angle = Math.atan2(cross, excess) / 2, cos = Math.cos(angle), sin = Math.sin(angle);
  for (const p of points) [p.x, p.y] = [p.x * cos + p.y * sin, p.y * cos - p.x * sin];
}

/** @param {Point[]} points @param {number[][]} neighbours @param {(i: number) => boolean} isFree */
function placeBetween(points, neighbours, isFree) {
  for (let round = 0; round < 30; round++) {
    points.forEach((p, i) => {
      if (!isFree(i) || !neighbours[i].length) return;
      const middle = mean(neighbours[i].map((j) => points[j]));
      [p.x, p.y] = [middle.x + Math.cos(i * 2.4) / 20, middle.y + Math.sin(i * 2.4) / 20];
    });
  }
}

/** Pushes apart the nodes of one city, which would hide each other. @param {Point[]} points */
function separate(points) {
  const least = Math.max(spread(points.map((p) => p.x)), spread(points.map((p) => p.y)), 1) / Math.max(45, 4 * Math.sqrt(points.length));
  for (let round = 0; round < 30; round++) {
    points.forEach((p, i) => {
      for (const q of points.slice(0, i)) {
        const push = (least / (distance(p, q) || least) - 1) / 2, x = (p.x - q.x) * push, y = (p.y - q.y) * push;
        if (push > 0) [p.x, p.y, q.x, q.y] = [p.x + x, p.y + y, q.x - x, q.y - y];
      }
    });
  }
}

/** @param {Point} p @param {Point} q */
export const distance = (p, q) => Math.sqrt((p.x - q.x) ** 2 + (p.y - q.y) ** 2);

/** @param {number[]} values */
export const spread = (values) => Math.max(...values) - Math.min(...values);

/** @param {Point[]} points */
const mean = (points) => ({
  x: points.reduce((sum, p) => sum + p.x, 0) / points.length,
  y: points.reduce((sum, p) => sum + p.y, 0) / points.length,
});
