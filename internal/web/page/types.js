// What the server sends: see picture.go and ladder/episode.go.

/**
 * @typedef {{lab: boolean, steps: boolean, nodes: Site[], links: Link[], services: Service[], alarms: Alarm[],
 *   awaited: number, journal: string[]}} Picture
 * @typedef {{id: string, name: string, place: {Lat: number, Lon: number} | null, state: string, client: boolean, read: boolean}} Site
 * @typedef {{id: string, name: string, ends: [string, string], line: string, fault: string, drained: boolean, used: number, total: number,
 *   unit: string, strips: Strip[], metric: number, delay: string, srlg: number[] | null, area: string, adjacency?: Adjacency}} Link
 * @typedef {{kind: string, status: string, service: string, carries: string[] | null}} Adjacency
 * @typedef {{port: string, axis: string, low: number, high: number, blocks: Block[]}} Strip
 * @typedef {{low: number, high: number, service: string, channel: string}} Block
 * @typedef {{id: string, name: string, head: string, to: string, signal: string, status: string, reason: string, channel: string,
 *   protection: string, class: string, restore: boolean, revertive: boolean, detoured: boolean, unprotected: boolean,
 *   "setup-time": string, routes: Route[], history: {time: string, text: string, took: string}[] | null}} Service
 * @typedef {{role: string, channel: string, failed: boolean, legs: {from: string, to: string, link: string}[]}} Route
 * @typedef {{node: string, kind: string, link: string, "link-id": string, text: string, "time-created": string, affected: number}} Alarm
 * @typedef {{start: string, rungs: Rung[]}} Episode
 * @typedef {{ms: number, from: string, to: string, kind: string, note: string, detail: string}} Rung
 */

// What the parts of the page share.

/**
 * @typedef {{x: number, y: number}} Point
 * @typedef {{kind: string, id: string} | null} Choice A node, a link or a service.
 * @typedef {{[verb: string]: string | {[key: string]: string | number | boolean}}} Step One of a lab file.
 * @typedef {object} Scene
 * @property {Picture} picture
 * @property {Choice} choice
 * @property {Service | undefined} service The chosen one.
 * @property {(id: string) => string} nameOf A node's name.
 * @property {(choice: Choice) => void} choose
 * @property {(step: Step) => Promise<boolean>} take Tells the user if the step is refused.
 */

export {};
