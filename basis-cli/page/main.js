// Builds the page from its data, and redraws it after each change.

import { drawChart } from "./chart.js";
import { CurveView } from "./curve.js";
import { byId, download, fill, html, pen, svg } from "./dom.js";
import { FORMULAS, prepare } from "./formula.js";
import { derivative, samples } from "./functions.js";
import { Slider } from "./slider.js";
import { collapse } from "./table.js";

/**
 * @typedef {object} Data
 * @property {string} name
 * @property {string} docs
 * @property {string[]} functions
 * @property {{value: number, docs: string}[]} parameters
 * @property {{claims: string[][], bounds: number[], remarks: string}} certificate
 * @property {{caption: string, reasons: string[], t: number | null} | null} unverified
 * @property {string} spec
 * @property {string | null} formulas
 * @property {import("./table.js").Table} table
 */

/** @type {Data} */
const data = JSON.parse(byId("data").textContent ?? "");
const ORDERS = [0, 1, 2];
const LEAST_WIDTH = 120;
const heading = data.unverified ? `${data.name} (unverified)` : data.name;
const fault = data.unverified?.t ?? null;

const sliders = data.table.parameters.map(({ name, text, range }, i) => {
  const { value, docs } = data.parameters[i];
  return new Slider({ name, hint: `${text.replaceAll("<=", "≤")}  ${docs}`, range, value }, update);
});
let values = sliders.map((slider) => slider.value);
const make = (/** @type {number[]} */ own) =>
  FORMULAS ? prepare(FORMULAS, data.table, own) : collapse(data.table, own);
let functions = make(values);
const [start, end] = functions.domain;
const firstProbe = fault !== null && start <= fault && fault <= end ? fault : (start + end) / 2;
const probe = new Slider({ name: "t", hint: "", range: functions.domain, value: firstProbe }, update);
const curve = new CurveView(byId("curve"), data.table.count, update);
const combBox = /** @type {HTMLInputElement} */ (byId("comb"));

/** @type {(index: number) => SVGElement} */
function swatch(index) {
  return svg(
    "svg",
    { class: "swatch", width: 20, height: 10, "aria-hidden": "true" },
    svg("path", { ...pen(index), d: "M0 5H20" }),
  );
}

/** While a field is wrong, the page keeps its last good state and says why. */
function readSettings() {
  let problem = "";
  try {
    const typed = sliders.map((slider) => slider.value);
    functions = make(typed);
    values = typed;
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    problem = error.message;
  }
  if (probe.range.join() !== functions.domain.join()) probe.setRange(functions.domain);
  if (!probe.isInRange) problem ||= `t must be a number from ${functions.domain.join(" to ")}.`;
  for (const slider of [...sliders, probe]) slider.field.setAttribute("aria-invalid", String(!slider.isInRange));
  byId("problem").textContent = problem;
}

function update() {
  readSettings();
  // A hidden or collapsed page has no room for axes. It is drawn again when it gets some.
  if (byId("curve").clientWidth < LEAST_WIDTH) return;
  const t = probe.isInRange ? probe.value : functions.domain[0];
  const ts = samples(functions);
  for (const order of ORDERS) {
    const rows = ts.map((place) => derivative(functions, order, place));
    drawChart(byId(`chart${order}`), ts, rows, t, fault);
  }
  curve.draw(functions, ts, t, combBox.checked);
  const columns = ORDERS.map((order) => derivative(functions, order, t));
  const row = (/** @type {string} */ name, /** @type {number} */ i) => {
    const cells = columns.map((column) => html("td", {}, String(column[i])));
    const control = html("td", {}, curve.controls[i].join(", "));
    [...cells, control].forEach((cell, column) => {
      cell.dataset.title = ["Value", "First derivative", "Second derivative", "Control point"][column];
    });
    return html("tr", {}, html("th", { scope: "row" }, swatch(i), name), ...cells, control);
  };
  byId("values").replaceChildren(...data.functions.map(row));
  byId("point").textContent = curve.at(functions, 0, t).join(", ");
}

/** The curve over the functions, on white. */
function savePicture() {
  const title = [heading, ...values.map((value, i) => `${data.table.parameters[i].name} = ${value}`)].join(", ");
  const parts = [svg("text", { x: 16, y: 26, "font-size": 15, fill: "currentColor" }, title)];
  let [width, height] = [0, 36];
  for (const holder of [byId("curve"), byId("chart0")]) {
    const copies = [...(holder.firstElementChild?.children ?? [])].map((mark) => mark.cloneNode(true));
    parts.push(svg("g", { transform: `translate(0 ${height})` }, ...copies));
    width = Math.max(width, holder.clientWidth);
    height += holder.clientHeight;
  }
  const sheet = svg("rect", { width, height, fill: "white" });
  const picture = svg("svg", { width, height, color: "#222", "font-family": "sans-serif" }, sheet, ...parts);
  download(`${data.name}.svg`, "image/svg+xml", new XMLSerializer().serializeToString(picture));
}

/** A table that `basis curve` reads. */
function savePoints() {
  download(`${data.name}.csv`, "text/csv", `x,y\n${curve.controls.map((point) => `${point.join(",")}\n`).join("")}`);
}

function reset() {
  for (const [i, slider] of sliders.entries()) slider.set(data.parameters[i].value);
  curve.reset();
  update();
}

/** Backticks mark code, in a doc comment and in a message. @param {string} text */
function withCode(text) {
  return text.split("`").map((part, i) => (i % 2 ? html("code", {}, part) : part));
}

/** @param {NonNullable<Data["unverified"]>} unverified */
function warn({ caption, reasons }) {
  byId("fault").textContent = fault === null ? caption : `${caption} (the red line in the graphs)`;
  byId("reasons").append(...reasons.map((reason) => html("li", {}, ...withCode(reason))));
  for (const id of ["unverified", "ignored"]) byId(id).hidden = false;
}

function describe() {
  const { claims, bounds, remarks } = data.certificate;
  document.title = heading;
  byId("name").textContent = heading;
  fill(byId("docs"), {}, withCode(data.docs));
  fill(
    byId("legend"),
    {},
    data.functions.map((name, i) => html("span", {}, swatch(i), name)),
  );
  // A single word is a claim's name. Anything else is a statement in the spec's own words.
  const wording = (/** @type {string} */ text) =>
    /^\w+$/.test(text) ? text.replaceAll("_", " ") : html("code", {}, text);
  const claim = (/** @type {string[]} */ [text, grade]) =>
    html("li", {}, wording(text), html("strong", { class: grade }, grade));
  fill(byId("claims"), {}, claims.map(claim));
  for (const order of ORDERS) byId(`bound${order}`).textContent = String(bounds[order]);
  byId("remarks").textContent = remarks;
  byId("spec").textContent = data.spec;
  byId("formulas").textContent = data.formulas;
  byId("closed-form").hidden = data.formulas === null;
}

describe();
if (data.unverified) warn(data.unverified);
byId("sliders").append(...[...sliders, probe].map((slider) => slider.element));
combBox.addEventListener("change", update);
byId("save-picture").addEventListener("click", savePicture);
byId("save-points").addEventListener("click", savePoints);
byId("reset").addEventListener("click", reset);
update();
new ResizeObserver(update).observe(byId("curve"));
