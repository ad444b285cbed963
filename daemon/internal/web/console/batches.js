/** @import { Panel, Selection } from "./types.js" */
/** @import { Plan } from "./plan.js" */
/** @typedef {(...texts: (string | undefined)[]) => boolean} Matches */
import { conversionOf, deliveriesOf, sizesText, stateOf, tapsText } from "./describe.js";
import { badge, fill, html, link, searchBox } from "./dom.js";
import { hours, number } from "./format.js";
import { table } from "./table.js";

/**
 * Nominations, batches, ships and tank operations as tables.
 * @implements {Panel}
 */
export class Batches {
  title = "Batches";
  /** @type {Plan | undefined} */
  #plan;
  #selection;
  #search = searchBox("Find batch, ship, product", () => this.#plan && this.draw(this.#plan));
  #past = html("input", { type: "checkbox" });
  #tables = html("div", { class: "scroller" });

  /** @param {Selection} selection */
  constructor(selection) {
    this.#selection = selection;
    const toolbar = html("div", { class: "toolbar" }, this.#search.element, html("label", { class: "check" }, this.#past, "Include pumped batches"));
    this.element = html("div", { class: "stack" }, toolbar, this.#tables);
    this.#past.addEventListener("change", () => this.#plan && this.draw(this.#plan));
  }

  /** @param {Plan} plan */
  draw(plan) {
    this.#plan = plan;
    const { matches } = this.#search;
    fill(this.#tables, nominationTable(plan, matches), this.#batchTable(plan), shipTable(plan, matches), conversionTable(plan, matches));
  }

  /** @param {Plan} plan */
  #batchTable(plan) {
    const { zone } = plan;
    const batches = [...plan.batches.values()].filter(
      ({ id, product, runs, end }) => (this.#past.checked || end > plan.now) && this.#search.matches(id, product, plan.lineUp(runs[0]), runs[0].nomination),
    );
    return table("Batches", batches, [
      { title: "Batch", cell: ({ id }) => link(id, () => this.#selection.selectBatch(id)) },
      { title: "Product", cell: ({ product }) => plan.products.chip(product) },
      { title: "Line-up", cell: ({ runs }) => plan.lineUp(runs[0]) },
      { title: plan.unit, numeric: true, cell: ({ volume }) => number(volume) },
      { title: "Sizes wanted", optional: true, cell: ({ product }) => sizesText(plan, product) },
      { title: "State", cell: (batch) => stateOf(plan, batch) },
      { title: "Pumping", cell: ({ start, end }) => zone.period({ since: start, until: end }) },
      { title: "Arrives", cell: (batch) => deliveriesOf(plan, batch).map(({ site, when }) => `${site} ${when}`).join("; ") || "stays in the line" },
      { title: "Nomination", optional: true, cell: ({ runs }) => runs[0].nomination },
      { title: "Strips", optional: true, cell: ({ runs }) => tapsText(plan, runs, "strips") },
      { title: "Injections", optional: true, cell: ({ runs }) => tapsText(plan, runs, "injections") },
      { title: "Can send", optional: true, cell: ({ window }) => zone.moment(window?.can_send) },
      { title: "Must send", optional: true, cell: ({ window }) => zone.moment(window?.must_send) },
      { title: "Can receive", optional: true, cell: ({ window }) => zone.moment(window?.can_receive) },
      { title: "Must receive", optional: true, cell: ({ window }) => zone.moment(window?.must_receive) },
    ], "No batch to show.");
  }
}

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
