// The graphs of one order of derivative.

import { fill, pen, rounded, svg, through } from "./dom.js";

const MARGIN = { left: 50, right: 14, top: 10, bottom: 24 };
const FAULT = { class: "fault", stroke: "#e0243f", "stroke-width": 2, "stroke-dasharray": "5 3" };

/** About `count` round numbers from low to high. @type {(low: number, high: number, count: number) => number[]} */
function ticks(low, high, count) {
  const power = 10 ** Math.floor(Math.log10((high - low) / count));
  const step = power * ([1, 2, 5].find((factor) => (high - low) / (factor * power) <= count) ?? 10);
  const first = Math.ceil(low / step - 1e-9);
  const length = Math.floor(high / step + 1e-9) - first + 1;
  return Array.from({ length }, (_, i) => rounded((first + i) * step, 12));
}

/** @type {(value: number) => string} */
function tickLabel(value) {
  const isExtreme = Math.abs(value) >= 1e5 || (value !== 0 && Math.abs(value) < 1e-3);
  return (isExtreme ? value.toExponential() : String(value)).replace("-", "−").replace("+", "");
}

/**
 * The range to show. Where a derivative is unbounded at an end, its last thousandth would flatten all the rest.
 * @type {(ts: number[], rows: number[][]) => number[]}
 */
function shownRange(ts, rows) {
  const span = (/** @type {number[][]} */ some) =>
    some.reduce(([low, high], row) => [Math.min(low, ...row), Math.max(high, ...row)], [0, 0]);
  const edge = (ts[ts.length - 1] - ts[0]) / 1000;
  const whole = span(rows);
  const inner = span(rows.filter((_, i) => ts[i] > ts[0] + edge && ts[i] < ts[ts.length - 1] - edge));
  const [low, high] = whole[1] - whole[0] > 20 * (inner[1] - inner[0]) ? inner : whole;
  return high - low > 1e-12 ? [low, high] : [-1, 1];
}

/**
 * @param {HTMLElement} holder
 * @param {number[]} ts
 * @param {number[][]} rows For each t, a value for each function.
 * @param {number} probe The t to mark.
 * @param {number | null} fault The t at which a claim fails.
 */
export function drawChart(holder, ts, rows, probe, fault) {
  const { clientWidth: width, clientHeight: height } = holder;
  const [start, end] = [ts[0], ts[ts.length - 1]];
  const [low, high] = shownRange(ts, rows);
  const [left, right, top, bottom] = [MARGIN.left, width - MARGIN.right, MARGIN.top, height - MARGIN.bottom];
  const x = (/** @type {number} */ t) => left + ((right - left) * (t - start)) / (end - start);
  const y = (/** @type {number} */ value) =>
    Math.min(Math.max(bottom - ((bottom - top) * (value - low)) / (high - low), 0), bottom + MARGIN.top);
  const rule = { stroke: "currentColor", "stroke-opacity": 0.12 };
  const label = { fill: "currentColor", "fill-opacity": 0.75, "font-size": 12 };
  const marks = [
    ...ticks(start, end, width / 80).flatMap((t) => [
      svg("path", { ...rule, d: `M${x(t)} ${top}V${bottom}` }),
      svg("text", { ...label, x: x(t), y: bottom + 17, "text-anchor": "middle" }, tickLabel(t)),
    ]),
    ...ticks(low, high, height / 40).flatMap((value) => [
      svg("path", { ...rule, d: `M${left} ${y(value)}H${right}` }),
      svg("text", { ...label, x: left - 7, y: y(value) + 4, "text-anchor": "end" }, tickLabel(value)),
    ]),
    svg("path", { ...rule, "stroke-opacity": 0.5, "stroke-dasharray": "3 3", d: `M${x(probe)} ${top}V${bottom}` }),
    ...rows[0].map((_, i) => svg("path", { ...pen(i), d: through(rows.map((row, k) => [x(ts[k]), y(row[i])])) })),
  ];
  if (fault !== null && start <= fault && fault <= end) {
    marks.push(svg("path", { ...FAULT, d: `M${x(fault)} ${top}V${bottom}` }));
  }
  holder.replaceChildren(fill(svg("svg", { width, height }), {}, marks));
}
