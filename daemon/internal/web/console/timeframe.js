/** @import { Plan } from "./plan.js" */
import { button, clamp, html } from "./dom.js";
import { day, hour } from "./zone.js";

const shortest = 2 * hour;
// The share of the frame that lies before a moment that is brought into sight.
const lead = 0.15;

/** The stretch of the horizon that the Gantt chart shows. It follows now until it is moved by hand. */
export class Timeframe {
  since = 0;
  length = 7 * day;
  #following = true;
  #horizon = { start: 0, end: day, now: 0 };
  #changed;

  /** @param {() => void} changed */
  constructor(changed) {
    this.#changed = changed;
  }

  get until() {
    return this.since + this.length;
  }

  /** @param {Plan} plan */
  adopt(plan) {
    this.#horizon = plan;
    this.#place(this.#following ? plan.now - lead * this.length : this.since, this.length);
  }

  /**
   * @param {number} since
   * @param {number} length
   */
  #place(since, length) {
    const { start, end } = this.#horizon;
    this.length = Math.min(end - start, Math.max(shortest, length));
    this.since = clamp(since, start, end - this.length);
    this.#changed();
  }

  /** @param {number} time */
  share(time) {
    return (time - this.since) / this.length;
  }

  /** @param {number} share of the frame's length */
  pan(share) {
    this.#following = false;
    this.#place(this.since + share * this.length, this.length);
  }

  /**
   * @param {number} factor
   * @param {number} [around] the share of the frame that stays in place
   */
  zoom(factor, around) {
    if (around !== undefined) this.#following = false;
    const fixed = around ?? (this.#following ? clamp(this.share(this.#horizon.now), 0, 1) : 0.5);
    const length = Math.max(shortest, this.length * factor);
    this.#place(this.since + fixed * (this.length - length), length);
  }

  /**
   * Moves as far as is needed to show something of a period.
   * @param {number} since
   * @param {number} until
   */
  include(since, until) {
    if (until <= this.since || since >= this.until) this.pan(this.share(since) - lead);
  }

  controls() {
    /** @param {number} length */
    const follow = (length) => {
      this.#following = true;
      this.#place(this.#horizon.now - lead * length, length);
    };
    const lengths = Object.entries({ "1 day": day, "3 days": 3 * day, "7 days": 7 * day, All: Infinity });
    return [
      html("div", { class: "group" }, ...lengths.map(([label, length]) => button(label, () => follow(length)))),
      html(
        "div",
        { class: "group" },
        button("‹", () => this.pan(-0.5), { "aria-label": "Earlier" }),
        button("Now", () => follow(this.length)),
        button("›", () => this.pan(0.5), { "aria-label": "Later" }),
      ),
      html(
        "div",
        { class: "group" },
        button("−", () => this.zoom(2), { "aria-label": "Zoom out" }),
        button("+", () => this.zoom(0.5), { "aria-label": "Zoom in" }),
      ),
    ];
  }
}
