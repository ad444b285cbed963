/** @import { Panel, Selection } from "./types.js" */
/** @import { Child } from "./dom.js" */
/** @import { Batch, Plan } from "./plan.js" */
import { alertSection, batchSection, changeSection, faultSection, nextSection } from "./aside.js";
import { Batches } from "./batches.js";
import { Costs, totalCost } from "./costs.js";
import { button, fill, html } from "./dom.js";
import { hours, number, percent, signed, sum } from "./format.js";
import { Gantt } from "./gantt.js";
import { NetworkPanel } from "./network.js";
import { Tanks } from "./tanks.js";
import { hideTooltip } from "./tooltip.js";

/**
 * What the live console adds to the views of a report.
 * @typedef {object} Extras
 * @property {Panel[]} [panels]
 * @property {(batch: Batch) => Child} [batchActions]
 * @property {(id: string) => string} [nameCause]
 */

/** @param {Child[]} content */
export const masthead = (...content) => html("header", {}, html("span", { class: "brand" }, "linefill"), ...content);

/**
 * The headline figures, the tabs and the column beside them.
 * @implements {Selection}
 */
export class Shell {
  /** @type {string | undefined} */
  batch;
  /** @type {string | undefined} */
  product;
  /** @type {Plan | undefined} */
  #plan;
  #extras;
  #panels;
  #active;
  #tabs;
  #figures = html("div", { class: "headline" });
  #aside = html("aside", { "aria-label": "Alerts and changes" });

  /** @param {Extras} [extras] */
  constructor(extras = {}) {
    this.#extras = extras;
    /** @type {Panel[]} */
    const panels = [new Gantt(this), new NetworkPanel(this), new Tanks(), new Batches(this), new Costs(), ...(extras.panels ?? [])];
    this.#panels = panels;
    this.#active = Math.max(0, panels.findIndex(({ title }) => `#${title.toLowerCase()}` === location.hash));
    this.#tabs = panels.map(({ title }, i) => button(title, () => this.#open(i), { role: "tab" }));
    for (const { element, title } of panels) Object.assign(element, { role: "tabpanel", ariaLabel: title });
    const tabList = html("div", { role: "tablist" }, ...this.#tabs);
    tabList.addEventListener("keydown", ({ key }) => {
      if (key !== "ArrowLeft" && key !== "ArrowRight") return;
      this.#open((this.#active + panels.length + (key === "ArrowLeft" ? -1 : 1)) % panels.length);
      this.#tabs[this.#active].focus();
    });
    const main = html("main", {}, html("nav", {}, tabList, this.#figures), ...panels.map(({ element }) => element));
    this.element = html("div", { class: "shell" }, main, this.#aside);
  }

  /** @param {Plan | undefined} plan */
  draw(plan = this.#plan) {
    this.#plan = plan;
    if (!plan) return;
    this.#panels.forEach(({ element }, i) => {
      element.hidden = i !== this.#active;
      Object.assign(this.#tabs[i], { ariaSelected: String(i === this.#active), tabIndex: i === this.#active ? 0 : -1 });
    });
    this.#panels[this.#active].draw(plan);
    fill(this.#figures, ...headline(plan));
    const batch = this.batch === undefined ? undefined : plan.batches.get(this.batch);
    fill(
      this.#aside,
      batch && batchSection(plan, batch, this, this.#extras.batchActions?.(batch)),
      faultSection(plan),
      alertSection(plan, this),
      changeSection(plan, this, this.#extras.nameCause ?? String),
      nextSection(plan, this),
    );
  }

  /** @param {number} index */
  #open(index) {
    this.#active = index;
    history.replaceState(null, "", `#${this.#panels[index].title.toLowerCase()}`);
    hideTooltip();
    this.draw();
  }

  /** @param {string | undefined} id */
  selectBatch(id) {
    this.batch = id;
    this.draw();
    if (id) this.#aside.scrollTop = 0;
  }

  /** @param {string | undefined} id */
  selectProduct(id) {
    this.product = id;
    this.draw();
  }

  /**
   * @param {string} panel
   * @param {string} name
   * @param {number} time
   */
  reveal(panel, name, time) {
    this.#open(this.#panels.findIndex(({ title }) => title === panel));
    this.#panels[this.#active].reveal?.(name, time);
  }
}

/** @param {Plan} plan */
function headline(plan) {
  /**
   * @param {string} label
   * @param {string} value
   * @param {boolean} [troubled]
   */
  const figure = (label, value, troubled) => html("p", { class: troubled && "trouble" }, html("span", {}, label), html("b", {}, value));
  const { changes, bound } = plan.schedule;
  const cost = totalCost(plan);
  const change = sum(Object.values(changes?.costs ?? {}));
  const [shortage, curtailment, late] = ["shortage", "curtailment", "late_hour"].map((term) => plan.amount(term));
  return [
    figure(Math.abs(change) >= 1 ? `Cost (${signed(change)})` : "Cost", number(cost)),
    bound !== undefined && cost > 0 && figure("Gap to bound", percent((cost - bound) / cost)),
    figure("Shortage", plan.volume(shortage), shortage >= 1),
    figure("Curtailment", plan.volume(curtailment), curtailment >= 1),
    figure("Interfaces", number(plan.amount("interface"))),
    plan.scenario.ships && figure("Demurrage", hours(plan.amount("demurrage_hour"))),
    plan.scenario.nominations && figure("Nominations late", hours(late), late > 0),
  ];
}
