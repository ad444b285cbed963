/** @import { Panel, Parcel, Pipe, PipeUse, Selection } from "./types.js" */
/** @import { PipeState } from "./map.js" */
/** @import { Plan } from "./plan.js" */
import { outageText } from "./describe.js";
import { button, clamp, fill, html, note, perFrame, searchBox } from "./dom.js";
import { key, productLegend } from "./legend.js";
import { linefillAt } from "./linefill.js";
import { NetworkMap } from "./map.js";
import { describe } from "./tooltip.js";
import { hour, minute } from "./zone.js";

const sliderStep = 15 * minute;
const playStep = hour / 2;
const playInterval = 100;

/**
 * Every pipe's linefill at the time on a slider, as a diagram and as a list.
 * @implements {Panel}
 */
export class NetworkPanel {
  title = "Network";
  /** @type {Plan | undefined} */
  #plan;
  /** @type {number | undefined} the time chosen; without one, now is shown */
  #time;
  /** @type {number | undefined} */
  #player;
  #selection;
  #map;
  #repaint = perFrame(() => this.#plan && this.#paint(this.#plan));
  #search = searchBox("Find pipe, site, batch", this.#repaint);
  #slider = html("input", { type: "range", step: sliderStep, "aria-label": "Time" });
  #clock = html("output", { class: "clock" });
  #play = button("Play", () => this.#setPlaying(this.#player === undefined));
  #list = html("div", { class: "linefills", tabindex: 0, role: "list", "aria-label": "Linefill of each pipe" });
  #legend = html("div", { class: "legend" });

  /** @param {Selection} selection */
  constructor(selection) {
    this.#selection = selection;
    this.#map = new NetworkMap(selection);
    const transport = html("div", { class: "group" }, this.#play, button("Now", () => this.#seek(undefined)));
    this.element = html(
      "div",
      { class: "stack" },
      html("div", { class: "toolbar" }, this.#search.element, transport, this.#slider, this.#clock),
      html("div", { class: "network" }, this.#map.element, this.#list),
      key({}, { "□": "refinery", "◇": "port", "○": "other site", "➤": "pumping", "✕": "out or cooling" }),
      this.#legend,
    );
    this.#slider.addEventListener("input", () => this.#plan && this.#seek(this.#plan.start + this.#slider.valueAsNumber));
  }

  /** @param {Plan} plan */
  draw(plan) {
    this.#plan = plan;
    this.#slider.max = String(plan.end - plan.start);
    fill(this.#legend, ...productLegend(plan, this.#selection));
    this.#repaint();
  }

  /** @param {number | undefined} time */
  #seek(time) {
    this.#setPlaying(false);
    this.#time = time;
    this.#repaint();
  }

  /** @param {boolean} playing */
  #setPlaying(playing) {
    clearInterval(this.#player);
    this.#play.textContent = playing ? "Pause" : "Play";
    this.#player = playing ? setInterval(() => this.#advance(), playInterval) : undefined;
  }

  #advance() {
    if (!this.#plan) return;
    this.#time = (this.#time ?? this.#plan.now) + playStep;
    if (this.#time >= this.#plan.end || !this.element.checkVisibility()) this.#setPlaying(false);
    this.#repaint();
  }

  /** @param {Plan} plan */
  #paint(plan) {
    const time = clamp(this.#time ?? plan.now, plan.start, plan.end);
    this.#slider.value = String(time - plan.start);
    this.#slider.ariaValueText = plan.zone.moment(time);
    this.#clock.textContent = plan.zone.moment(time) + (this.#time === undefined ? " (now)" : "");
    const states = plan.scenario.pipes.map((pipe, i) => this.#stateOf(plan, pipe, plan.view.pipes[i], time));
    this.#map.draw(plan, states);
    const width = this.#list.clientWidth - 24;
    const wanted = states.filter((state) => state.wanted);
    fill(this.#list, ...wanted.map((state) => this.#entry(plan, state, width)), wanted.length === 0 && note("Nothing matches."));
  }

  /**
   * @param {Plan} plan
   * @param {Pipe} pipe
   * @param {PipeUse} use
   * @param {number} time
   * @returns {PipeState}
   */
  #stateOf(plan, pipe, use, time) {
    /** @param {import("./types.js").Period} period */
    const holds = ({ since = -Infinity, until = Infinity }) => since <= time && time < until;
    const run = plan.runsByPipe.get(pipe.id)?.find(({ start, end }) => holds({ since: start, until: end }));
    const leg = run && plan.leg(run, pipe.id);
    const outage = plan.outagesByPipe.get(pipe.id)?.find(holds);
    const cooling = use.cooling?.some(holds) ?? false;
    const activity = [leg && `${leg.reverse ? "◂" : "▸"} ${plan.rate(leg.rate)}`, outage && outageText(plan, outage), cooling && "Cooling"];
    const doing = activity.filter(Boolean).join(" · ") || "standing";
    const parcels = linefillAt(pipe, use, time);
    return {
      pipe,
      parcels,
      doing,
      direction: !leg ? 0 : leg.reverse ? -1 : 1,
      troubled: Boolean(outage) || cooling,
      wanted: this.#search.matches(pipe.id, pipe.from, pipe.to, ...parcels.flatMap(({ product, batch, nomination }) => [product, batch, nomination])),
      details: (parcel) => ({
        title: `${pipe.id}: ${doing}`,
        facts: [
          ["Product", plan.products.chip(parcel.product)],
          ["Volume", `${plan.volume(parcel.volume)} of ${plan.volume(pipe.volume)}`],
          ["Batch", parcel.batch],
          ["Nomination", parcel.nomination],
        ],
      }),
    };
  }

  /**
   * @param {Plan} plan
   * @param {PipeState} state
   * @param {number} width
   */
  #entry(plan, { pipe, parcels, doing, troubled, details }, width) {
    /** @param {Parcel} parcel */
    const segment = (parcel) => {
      const share = parcel.volume / pipe.volume;
      const sign = parcel.nomination && share * width > 14 ? "◆" : "";
      const label = html("span", {}, sign + plan.products.label(parcel.product, share * width - 10 * sign.length));
      const element = html("div", { role: "img", "aria-label": `${parcel.product} ${plan.volume(parcel.volume)}` }, label);
      element.style.width = `${share * 100}%`;
      element.classList.toggle("dimmed", Boolean(this.#selection.product) && this.#selection.product !== parcel.product);
      if (plan.batches.has(parcel.batch ?? "")) element.addEventListener("click", () => this.#selection.selectBatch(parcel.batch));
      return describe(plan.products.paint(element, parcel.product), () => details(parcel));
    };
    return html(
      "div",
      { role: "listitem" },
      html("p", {}, html("b", {}, pipe.id), html("span", {}, `${pipe.from} – ${pipe.to}`), html("span", { class: troubled && "trouble" }, doing)),
      html("div", { class: "parcels" }, ...parcels.map(segment)),
    );
  }
}
