/** @import { Panel, Selection } from "./types.js" */
/** @import { Plan } from "./plan.js" */
/** @typedef {(...texts: (string | undefined)[]) => boolean} Matches */
/** @typedef {import("./table.js").Column<import("./plan.js").Batch>} BatchColumn */
import { conversionOf, deliveriesOf, sizesText, stateOf, tapsText } from "./describe.js";
import { badge, button, fill, html, link, note, searchBox } from "./dom.js";
import { hours, number } from "./format.js";
import { table } from "./table.js";

/**
 * Batches, their windows, nominations, ships and tank operations, one table at a time.
 * @implements {Panel}
 */
export class Batches {
  title = "Batches";
  /** @type {Plan | undefined} */
  #plan;
  #selection;
  #chosen = "Batches";
  #redraw = () => this.#plan && this.draw(this.#plan);
  #search = searchBox("Find batch, ship, product", this.#redraw);
  #past = html("input", { type: "checkbox" });
  #pastLabel = html("label", { class: "check" }, this.#past, "Include pumped batches");
  #choices = html("div", { class: "group" });
  #table = html("div", { class: "scroller", tabindex: 0 });

  /** @param {Selection} selection */
  constructor(selection) {
    this.#selection = selection;
    this.element = html("div", { class: "stack" }, html("div", { class: "toolbar" }, this.#search.element, this.#choices, this.#pastLabel), this.#table);
    this.#past.addEventListener("change", this.#redraw);
  }

  /** @param {Plan} plan */
  draw(plan) {
    this.#plan = plan;
    const { matches } = this.#search;
    const tables = [
      { name: "Batches", present: true, make: () => this.#batchTable(plan, "Batches", pumpingColumns(plan)) },
      { name: "Windows", present: true, make: () => this.#batchTable(plan, "When stocks allow and need each batch", windowColumns(plan)) },
      { name: "Nominations", present: plan.scenario.nominations, make: () => nominationTable(plan, matches) },
      { name: "Ships", present: plan.scenario.ships, make: () => shipTable(plan, matches) },
      { name: "Blends and downgrades", present: plan.schedule.conversions, make: () => conversionTable(plan, matches) },
    ].filter(({ present }) => present);
    const shown = Math.max(0, tables.findIndex(({ name }) => name === this.#chosen));
    /** @param {string} name */
    const choose = (name) => {
      this.#chosen = name;
      this.#redraw();
    };
    fill(this.#choices, ...tables.map(({ name }, i) => button(name, () => choose(name), { "aria-pressed": String(i === shown) })));
    this.#pastLabel.hidden = shown > 1;
    fill(this.#table, tables[shown].make() ?? note("Nothing to show."));
  }

  /**
   * @param {Plan} plan
   * @param {string} title
   * @param {BatchColumn[]} columns
   */
  #batchTable(plan, title, columns) {
    const batches = [...plan.batches.values()].filter(
      ({ id, product, runs, end }) => (this.#past.checked || end > plan.now) && this.#search.matches(id, product, plan.lineUp(runs[0]), runs[0].nomination),
    );
    return table(title, batches, [
      { title: "Batch", cell: ({ id }) => link(id, () => this.#selection.selectBatch(id)) },
      { title: "Product", cell: ({ product }) => plan.products.chip(product) },
      { title: "Line-up", cell: ({ runs }) => plan.lineUp(runs[0]) },
      { title: plan.unit, numeric: true, cell: ({ volume }) => number(volume) },
      ...columns,
    ]);
  }
}

/**
 * @param {Plan} plan
 * @returns {BatchColumn[]}
 */
const pumpingColumns = (plan) => [
  { title: "Sizes wanted", optional: true, cell: ({ product }) => sizesText(plan, product) },
  { title: "State", cell: (batch) => stateOf(plan, batch) },
  { title: "Pumping", cell: ({ start, end }) => plan.zone.period({ since: start, until: end }) },
  { title: "Arrives", cell: (batch) => html("div", {}, ...deliveriesOf(plan, batch).map(({ site, when }) => html("div", {}, `${site} ${when}`))) },
  { title: "Nomination", optional: true, cell: ({ runs }) => runs[0].nomination },
  { title: "Strips", optional: true, cell: ({ runs }) => tapsText(plan, runs, "strips") },
  { title: "Injections", optional: true, cell: ({ runs }) => tapsText(plan, runs, "injections") },
];

/**
 * @param {Plan} plan
 * @returns {BatchColumn[]}
 */
const windowColumns = ({ zone }) => [
  { title: "Can send", cell: ({ window }) => zone.moment(window?.can_send) || "–" },
  { title: "Starts", cell: ({ start }) => html("b", {}, zone.moment(start)) },
  { title: "Must send", cell: ({ window }) => zone.moment(window?.must_send) || "–" },
  { title: "Can receive", cell: ({ window }) => zone.moment(window?.can_receive) || "–" },
  { title: "Must receive", cell: ({ window }) => zone.moment(window?.must_receive) || "–" },
];

/**
 * @param {Plan} plan
 * @param {Matches} matches
 */
function nominationTable(plan, matches) {
  const { zone } = plan;
  const nominations = (plan.scenario.nominations ?? [])
    .map((nomination, i) => ({ ...nomination, ...plan.view.nominations[i] }))
    .filter(({ id, product, from, to }) => matches(id, product, from, to));
  return table("Nominations", nominations, [
    { title: "Nomination", cell: ({ id }) => id },
    { title: "Product", cell: ({ product }) => plan.products.chip(product) },
    { title: "Way", cell: ({ from, to, route }) => `${from} → ${to}${route ? ` by ${route}` : ""}` },
    { title: plan.unit, numeric: true, cell: ({ volume }) => number(volume) },
    { title: "Early", numeric: true, cell: (n) => (n.early_hours > 0 ? badge(hours(n.early_hours), "warning") : "–") },
    { title: "Late", numeric: true, cell: (n) => (n.late_hours > 0 ? badge(hours(n.late_hours), "urgent") : "–") },
    { title: "Undelivered", numeric: true, optional: true, cell: (n) => n.undelivered > 1 && plan.volume(n.undelivered) },
    { title: "Window to send", optional: true, cell: ({ send }) => send && zone.period(send) },
    { title: "Sent", cell: ({ sent }) => zone.moment(sent) },
    { title: "Window to receive", optional: true, cell: ({ receive }) => receive && zone.period(receive) },
    { title: "Received", cell: (n) => zone.period({ since: n.first_arrival, until: n.last_arrival }) },
  ]);
}

/**
 * @param {Plan} plan
 * @param {Matches} matches
 */
function shipTable(plan, matches) {
  const calls = (plan.scenario.ships ?? [])
    .map((ship, i) => ({ ship, ...plan.view.ships[i] }))
    .filter(({ ship }) => matches(ship.id, ship.product, ship.site))
    .sort((a, b) => a.ship.eta - b.ship.eta);
  return table("Ships", calls, [
    { title: "Ship", cell: ({ ship }) => ship.id },
    { title: "Product", cell: ({ ship }) => plan.products.chip(ship.product) },
    { title: "Call", cell: ({ ship }) => `${ship.operation}s at ${ship.site}` },
    { title: plan.unit, numeric: true, cell: ({ ship }) => number(ship.volume) },
    { title: "Laytime", cell: ({ ship, due }) => plan.zone.period({ since: ship.eta, until: due }) },
    { title: "At berth", cell: ({ berthed, done }) => plan.zone.period({ since: berthed, until: done }) },
    { title: "Demurrage", numeric: true, optional: true, cell: (call) => call.demurrage_hours > 0 && badge(hours(call.demurrage_hours), "warning") },
    { title: "Left", numeric: true, optional: true, cell: ({ left }) => left > 1 && plan.volume(left) },
  ]);
}

/**
 * @param {Plan} plan
 * @param {Matches} matches
 */
function conversionTable(plan, matches) {
  const operations = (plan.schedule.conversions ?? [])
    .map((conversion) => ({ ...conversion, ...conversionOf(plan, conversion) }))
    .filter(({ title, site, product, source }) => matches(title, site, product, source));
  return table("Blends and downgrades", operations, [
    { title: "Operation", cell: ({ title }) => title },
    { title: "Site", cell: ({ site }) => site },
    { title: "Makes", cell: ({ product }) => plan.products.chip(product) },
    { title: "From", cell: ({ source }) => source },
    { title: plan.unit, numeric: true, cell: ({ volume }) => number(volume) },
    { title: "When", cell: ({ start, end }) => plan.zone.period({ since: start, until: end }) },
  ]);
}
