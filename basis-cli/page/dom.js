// Makes and finds elements. Text only ever goes in as text.

/** Okabe and Ito's colours, which stay apart for colour-blind readers. */
const PALETTE = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#8a8a8a"];

/** @typedef {Record<string, string | number>} Attributes */

/** @type {<E extends Element>(element: E, attributes: Attributes, children: (Node | string)[]) => E} */
export function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

/**
 * @type {<K extends keyof HTMLElementTagNameMap>(tag: K, attributes: Attributes, ...children: (Node | string)[])
 *   => HTMLElementTagNameMap[K]}
 */
export function html(tag, attributes, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

/** @type {(tag: string, attributes: Attributes, ...children: (Node | string)[]) => SVGElement} */
export function svg(tag, attributes, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** @type {(id: string) => HTMLElement} */
export function byId(id) {
  const element = document.getElementById(id);
  if (!element) throw new Error(`the page has no #${id}`);
  return element;
}

/** The stroke for a function: colours first, then dashes. @type {(index: number) => Attributes} */
export function pen(index) {
  const dashes = ["none", "7 3", "2 3"][Math.floor(index / PALETTE.length) % 3];
  return { stroke: PALETTE[index % PALETTE.length], "stroke-width": 2, "stroke-dasharray": dashes, fill: "none" };
}

/** Path data through places in pixels. @type {(places: number[][]) => string} */
export function through(places) {
  return places.map(([x, y], i) => `${i === 0 ? "M" : "L"}${x.toFixed(2)} ${y.toFixed(2)}`).join("");
}

/** @type {(value: number, digits: number) => number} */
export function rounded(value, digits) {
  return Number(value.toPrecision(digits));
}

/** @type {(name: string, type: string, text: string) => void} */
export function download(name, type, text) {
  const address = URL.createObjectURL(new Blob([text], { type }));
  html("a", { href: address, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60_000);
}
