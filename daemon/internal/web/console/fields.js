// The inputs of an event's form.

/** @import { Field } from "./eventkinds.js" */
/** @import { Plan } from "./plan.js" */
import { html } from "./dom.js";

/** @typedef {[value: string, label: string]} Choice */

/**
 * @param {string} label
 * @param {Node[]} control
 */
export const labelled = (label, ...control) => html("label", { class: "labelled" }, html("span", {}, label), ...control);

/** @param {Choice[]} choices */
export const options = (choices) => choices.map(([value, label]) => html("option", { value }, label));

/**
 * @param {Plan} plan
 * @param {Field["kind"]} kind
 * @returns {Choice[] | undefined}
 */
function choicesOf({ scenario, batches, zone }, kind) {
  /**
   * @param {{id?: string}[]} [items]
   * @returns {Choice[]}
   */
  const ids = (items = []) => [...new Set(items.flatMap(({ id }) => id ?? []))].map((id) => [id, id]);
  switch (kind) {
    case "pipe": return scenario.pipes.map(({ id, from, to }) => [id, `${id} (${from} – ${to})`]);
    case "tank": return scenario.tanks.map(({ site, product }) => [JSON.stringify({ site, product }), `${site} ${product}`]);
    case "batch": return [...batches.values()].map(({ id, product, start }) => [id, `${id}, ${product}, ${zone.moment(start)}`]);
    case "site": return ids(scenario.sites);
    case "product": return ids(scenario.products);
    case "route": return ids(scenario.routes);
    case "ship": return ids(scenario.ships);
    case "nomination": return ids(scenario.nominations);
    case "maintenance": return ids([...(scenario.outages ?? []), ...scenario.tanks.flatMap((tank) => tank.maintenance ?? [])]);
    case "operation": return ids([{ id: "load" }, { id: "discharge" }]);
    default: return undefined;
  }
}

/**
 * Nothing is chosen beforehand, so that no pipe is stopped by an oversight.
 * @param {Plan} plan
 * @param {Field} field
 */
export function inputFor(plan, { key, label, kind, optional }) {
  const common = { name: key, required: !optional };
  const choices = choicesOf(plan, kind);
  const unit = kind === "volume" ? plan.unit : kind === "rate" ? `${plan.unit}/h` : "";
  const control =
    choices ? html("select", common, ...options([["", ""], ...choices]))
    : unit ? html("input", { ...common, type: "number", min: 0, step: "any" })
    : kind === "linefill" ? html("textarea", { ...common, rows: 4, placeholder: `1200 ${plan.products.ids[0]}` })
    : html("input", { ...common, type: kind === "time" ? "datetime-local" : "text", autocomplete: "off" });
  return labelled(label + (unit && `, ${unit}`) + (optional ? " (optional)" : ""), control);
}

/** @param {string} text */
function parcelsOf(text) {
  return text.split("\n").filter((line) => line.trim()).map((line) => {
    // Three decimals could be a thousands separator, so they are not guessed at.
    const [, volume, product] = /^\s*(\d+(?:\.\d{1,2})?)\s+(\S.*?)\s*$/.exec(line) ?? [];
    if (!product) throw new Error(`"${line}" is not a volume without separators and then a product.`);
    return { product, volume: Number(volume) };
  });
}

/**
 * An event's data, from a filled form.
 * @param {Plan} plan
 * @param {Field[]} fields
 * @param {FormData} form
 */
export function dataOf(plan, fields, form) {
  /** @type {Record<string, unknown>} */
  const data = {};
  for (const { key, kind } of fields) {
    const text = String(form.get(key) ?? "");
    if (text === "") continue;
    const value =
      kind === "time" ? plan.zone.stamp(plan.zone.fromInput(text))
      : kind === "volume" || kind === "rate" ? Number(text)
      : kind === "linefill" ? parcelsOf(text)
      : text;
    const [outer, inner] = key.split(".");
    if (kind === "tank") Object.assign(data, JSON.parse(text));
    else data[outer] = inner ? { ...Object(data[outer]), [inner]: value } : value;
  }
  return data;
}
