// A slider with a field beside it.

import { html, rounded } from "./dom.js";

const STEPS = 1000;

/**
 * The value at each fraction of the slider's way. An unbounded or lopsided range gives room to what is near `usual`.
 * @type {(range: number[], usual: number) => (fraction: number) => number}
 */
function sliderScale([low, high], usual) {
  if (low === -Number.MAX_VALUE) {
    const mirrored = sliderScale([-high, -low], -usual);
    return (fraction) => -mirrored(1 - fraction);
  }
  if (high === Number.MAX_VALUE) {
    return (fraction) => low + (Math.max(usual - low, 1) * 2 * fraction) / (1.001 - fraction);
  }
  const own = Math.max((usual - low) / (high - low), Math.min(1 / (high - low), 0.1));
  const bend = own < 0.05 ? -1.5 * Math.log(own) : 0;
  return (fraction) => low + (high - low) * (bend ? Math.expm1(bend * fraction) / Math.expm1(bend) : fraction);
}

export class Slider {
  /**
   * @param {{name: string, hint: string, range: number[], value: number}} setting
   * @param {() => void} onChange
   */
  constructor({ name, hint, range, value }, onChange) {
    this.range = range;
    this.scale = sliderScale(range, value);
    this.slider = html("input", { type: "range", min: 0, max: STEPS, "aria-label": `${name}, slider` });
    this.field = html("input", { type: "text", autocomplete: "off", spellcheck: "false", "aria-label": name });
    this.hint = html("small", {}, hint);
    this.element = html("div", { class: "slider" }, html("var", {}, name), this.slider, this.field, this.hint);
    this.set(value);
    this.slider.addEventListener("input", () => {
      this.show(this.valueAt(this.slider.valueAsNumber));
      onChange();
    });
    this.field.addEventListener("input", () => {
      this.placeSlider();
      onChange();
    });
  }

  /** NaN if the field holds no number. */
  get value() {
    const text = this.field.value.trim().replace(",", ".").replace("−", "-");
    return text === "" ? Number.NaN : Number(text);
  }

  get isInRange() {
    return this.range[0] <= this.value && this.value <= this.range[1];
  }

  /** @param {number} value */
  set(value) {
    this.show(value);
    this.placeSlider();
  }

  /** @param {number[]} range */
  setRange(range) {
    this.range = range;
    this.scale = (/** @type {number} */ fraction) => range[0] + (range[1] - range[0]) * fraction;
    this.show(this.valueAt(this.slider.valueAsNumber));
  }

  /** A short number, yet within the range. @param {number} step */
  valueAt(step) {
    const exact = this.scale(step / STEPS);
    const gap = Math.abs(this.scale((step + (step < STEPS ? 1 : -1)) / STEPS) - exact);
    const digits = Math.min(Math.ceil(Math.log10(Math.abs(exact) / gap + 1)) + 1, 17);
    const short = Math.abs(exact) < gap / 100 ? 0 : rounded(exact, digits);
    if (this.range[0] <= short && short <= this.range[1]) return short;
    // The end is open, or is no short number.
    return rounded(exact + ((step < STEPS / 2 ? 1 : -1) * gap) / 10, Math.min(digits + 2, 17));
  }

  /** @param {number} value */
  show(value) {
    this.field.value = String(value);
    this.slider.setAttribute("aria-valuetext", this.field.value);
  }

  placeSlider() {
    if (!this.isInRange) return;
    const misses = Array.from({ length: STEPS + 1 }, (_, step) => Math.abs(this.scale(step / STEPS) - this.value));
    this.slider.valueAsNumber = misses.indexOf(Math.min(...misses));
  }
}
