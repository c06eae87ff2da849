// A curve with its curvature comb, and control points that move by pointer or by key.

import { fill, pen, rounded, svg, through } from "./dom.js";
import { derivative } from "./functions.js";

const PADDING = 28;
const TEETH = 90;
/** The length of a usual tooth, as a fraction of the picture's smaller side. */
const TOOTH = 0.11;
/** @type {Record<string, number[]>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

/** An arch, or a wave for many points. @type {(count: number) => number[][]} */
function firstControls(count) {
  return Array.from({ length: count }, (_, i) => {
    const fraction = i / Math.max(count - 1, 1);
    return [rounded(4 * fraction, 3), Math.round(200 * Math.sin(Math.PI * fraction * (count > 5 ? 2 : 1))) / 100 + 0];
  });
}

export class CurveView {
  /**
   * @param {HTMLElement} holder
   * @param {number} count
   * @param {() => void} onChange
   */
  constructor(holder, count, onChange) {
    this.holder = holder;
    this.onChange = onChange;
    this.controls = firstControls(count);
    /** A pixel is (x + zoom * point[0], y - zoom * point[1]). */
    this.view = { x: 0, y: 0, zoom: 0 };
    this.isDragging = false;
    this.marks = svg("g", {});
    this.handles = this.controls.map((_, index) => this.makeHandle(index));
    this.picture = svg("svg", {}, this.marks, ...this.handles);
    holder.append(this.picture);
  }

  reset() {
    this.controls = firstControls(this.controls.length);
    this.view.zoom = 0;
  }

  /** @param {number} index */
  makeHandle(index) {
    const handle = svg(
      "g",
      { class: "handle", tabindex: 0, role: "application", "aria-roledescription": "movable point" },
      svg("circle", { r: 20, fill: "none", "pointer-events": "all" }),
      svg("circle", { r: 6.5, fill: pen(index).stroke }),
    );
    const moveTo = (/** @type {number[]} */ point) => {
      // No more digits than a pixel resolves.
      const scale = 10 ** Math.ceil(Math.log10(this.view.zoom));
      this.controls[index] = point.map((value) => Math.round(value * scale) / scale);
      this.onChange();
    };
    handle.addEventListener("pointerdown", (event) => {
      handle.setPointerCapture(event.pointerId);
      this.isDragging = true;
    });
    handle.addEventListener("pointermove", (event) => {
      if (!handle.hasPointerCapture(event.pointerId)) return;
      const { left, top } = this.picture.getBoundingClientRect();
      const { x, y, zoom } = this.view;
      moveTo([(event.clientX - left - x) / zoom, (y - (event.clientY - top)) / zoom]);
    });
    handle.addEventListener("lostpointercapture", () => {
      this.isDragging = false;
      this.onChange();
    });
    handle.addEventListener("keydown", (event) => {
      const arrow = ARROWS[event.key];
      if (!arrow) return;
      event.preventDefault();
      const step = 10 ** Math.round(Math.log10(10 / this.view.zoom)) * (event.shiftKey ? 5 : 1);
      moveTo(this.controls[index].map((value, axis) => value + step * arrow[axis]));
    });
    return handle;
  }

  /** @type {(functions: import("./functions.js").Functions, order: number, t: number) => number[]} */
  at(functions, order, t) {
    const weights = derivative(functions, order, t);
    return [0, 1].map((axis) => weights.reduce((sum, weight, i) => sum + weight * this.controls[i][axis], 0));
  }

  /** @type {(point: number[]) => number[]} */
  pixel([x, y]) {
    return [this.view.x + this.view.zoom * x, this.view.y - this.view.zoom * y];
  }

  /** Changes the view only once something has left it, and never under the pointer. @param {number[][]} points */
  keepInView(points) {
    const { clientWidth: width, clientHeight: height } = this.holder;
    const isShown = (/** @type {number[]} */ [x, y]) => x > 8 && x < width - 8 && y > 8 && y < height - 8;
    const isResized = this.picture.getAttribute("width") !== String(width);
    fill(this.picture, { width, height }, []);
    if (this.view.zoom > 0 && !isResized && (this.isDragging || points.every((point) => isShown(this.pixel(point))))) {
      return;
    }
    const [[left, right], [bottom, top]] = [0, 1].map((axis) => {
      const values = points.map((point) => point[axis]);
      return [Math.min(...values), Math.max(...values)];
    });
    const room = 2 * (PADDING + 0.5 * TOOTH * Math.min(width, height));
    const zoom = 1 / Math.max((right - left) / (width - room), (top - bottom) / (height - room), 1e-9);
    this.view = { x: (width - zoom * (left + right)) / 2, y: (height + zoom * (bottom + top)) / 2, zoom };
  }

  /**
   * Teeth at even distances, away from the centre of curvature and as long as the curvature is large.
   * @type {(functions: import("./functions.js").Functions, ts: number[], places: number[][]) => SVGElement[]}
   */
  comb(functions, ts, places) {
    const lengths = [0];
    for (let i = 1; i < places.length; i++) {
      lengths.push(lengths[i - 1] + Math.hypot(places[i][0] - places[i - 1][0], places[i][1] - places[i - 1][1]));
    }
    const teeth = Array.from({ length: TEETH + 1 }, (_, tooth) => {
      const length = lengths[lengths.length - 1] * (tooth / TEETH);
      const i = Math.max(
        1,
        lengths.findIndex((other) => other >= length),
      );
      const t = ts[i - 1] + ((ts[i] - ts[i - 1]) * (length - lengths[i - 1])) / (lengths[i] - lengths[i - 1] || 1);
      const [point, [dx, dy], [ddx, ddy]] = [0, 1, 2].map((order) => this.at(functions, order, t));
      const speed = Math.hypot(dx, dy);
      return { root: this.pixel(point), out: [dy / speed, dx / speed], curvature: (dx * ddy - dy * ddx) / speed ** 3 };
    }).filter(({ curvature }) => Number.isFinite(curvature));
    // Nearly the largest curvature sets the scale, so that one cusp does not flatten all the rest.
    const sizes = teeth.map(({ curvature }) => Math.abs(curvature)).sort((a, b) => a - b);
    const usual = Math.max(sizes[Math.floor(0.9 * sizes.length)] ?? 0, 1e-6);
    const reach = TOOTH * Math.min(this.holder.clientWidth, this.holder.clientHeight);
    const tips = teeth.map(({ root, out, curvature }) =>
      root.map((value, axis) => value + out[axis] * reach * Math.min(Math.max(curvature / usual, -2), 2)),
    );
    const thin = { stroke: "#56b4e9", "stroke-width": 0.8, fill: "none" };
    const lines = teeth.map(({ root }, i) => through([root, tips[i]])).join("");
    return [svg("path", { ...thin, class: "comb", d: lines + through(tips) })];
  }

  /** @type {(functions: import("./functions.js").Functions, ts: number[], probe: number, hasComb: boolean) => void} */
  draw(functions, ts, probe, hasComb) {
    const points = ts.map((t) => this.at(functions, 0, t));
    this.keepInView([...points, ...this.controls]);
    const places = points.map((point) => this.pixel(point));
    const polygon = this.controls.map((point) => this.pixel(point));
    const [cx, cy] = this.pixel(this.at(functions, 0, probe));
    const line = { stroke: "currentColor", fill: "none", "stroke-linejoin": "round" };
    this.marks.replaceChildren(
      ...(hasComb ? this.comb(functions, ts, places) : []),
      svg("path", { ...line, "stroke-opacity": 0.4, "stroke-dasharray": "4 4", d: through(polygon) }),
      svg("path", { ...line, "stroke-width": 2.5, d: through(places) }),
      svg("circle", { cx, cy, r: 4, fill: "currentColor" }),
    );
    this.handles.forEach((handle, i) => {
      const label = `Control point ${i} at ${this.controls[i].join(", ")}. The arrow keys move it.`;
      fill(handle, { transform: `translate(${polygon[i].join(" ")})`, "aria-label": label }, []);
    });
  }
}
