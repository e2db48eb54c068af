// Pans and zooms. Only positions scale, so names and lines keep their size.

import { spread } from "./layout.js";

/** @import {Point} from "./types.js" */

const margin = { x: 64, y: 62 }, dragThreshold = 4, zoomRange = { least: 0.4, most: 80 };

export class Viewport {
  #zoom = 1;
  #pan = { x: 0, y: 0 };
  #element;
  #moved;

  /** @param {SVGSVGElement} element @param {() => void} moved @param {(target: Element) => void} clicked */
  constructor(element, moved, clicked) {
    this.#element = element;
    this.#moved = moved;
    /** @type {{x: number, y: number, target: Element | null} | null} */
    let press = null;
    element.addEventListener("pointerdown", (event) => {
      if (event.button !== 0 || !(event.target instanceof Element)) return;
      press = { x: event.clientX, y: event.clientY, target: event.target };
      element.setPointerCapture(event.pointerId);
    });
    element.addEventListener("pointermove", ({ clientX: x, clientY: y }) => {
      if (!press || (press.target && Math.hypot(x - press.x, y - press.y) < dragThreshold)) return;
      this.#pan = { x: this.#pan.x + x - press.x, y: this.#pan.y + y - press.y };
      press = { x, y, target: null };
      moved();
    });
    element.addEventListener("pointerup", () => {
      if (press?.target) clicked(press.target);
      press = null;
    });
    element.addEventListener("pointercancel", () => (press = null));
    element.addEventListener("wheel", (event) => {
      event.preventDefault();
      const box = element.getBoundingClientRect();
      this.zoom(Math.exp(-event.deltaY / 400), { x: event.clientX - box.left - box.width / 2, y: event.clientY - box.top - box.height / 2 });
    }, { passive: false });
  }

  /** @param {number} factor @param {Point} about What stays in place, from the middle. */
  zoom(factor, about = { x: 0, y: 0 }) {
    const zoom = Math.min(zoomRange.most, Math.max(zoomRange.least, this.#zoom * factor)), by = zoom / this.#zoom;
    this.#pan = { x: about.x + (this.#pan.x - about.x) * by, y: about.y + (this.#pan.y - about.y) * by };
    this.#zoom = zoom;
    this.#moved();
  }

  fit() {
    [this.#zoom, this.#pan] = [1, { x: 0, y: 0 }];
    this.#moved();
  }

  /**
   * Returns where on the screen the points are.
   * @param {Map<string, Point>} points @param {number} stretch How much more one axis may be scaled than the other, to fill the room.
   */
  place(points, stretch) {
    const { width, height } = this.#element.getBoundingClientRect();
    const xs = [...points.values()].map((p) => p.x), ys = [...points.values()].map((p) => p.y);
    const fitX = Math.max(width - 2 * margin.x, 1) / Math.max(spread(xs), 1), fitY = Math.max(height - 2 * margin.y, 1) / Math.max(spread(ys), 1);
    const scaleX = this.#zoom * Math.min(fitX, fitY * stretch), scaleY = this.#zoom * Math.min(fitY, fitX * stretch);
    const middleX = Math.min(...xs) + spread(xs) / 2, middleY = Math.min(...ys) + spread(ys) / 2;
    return new Map([...points].map(([id, p]) => [id, {
      x: width / 2 + this.#pan.x + (p.x - middleX) * scaleX,
      y: height / 2 + this.#pan.y + (p.y - middleY) * scaleY,
    }]));
  }
}
