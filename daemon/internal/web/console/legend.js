/** @import { Selection } from "./types.js" */
/** @import { Plan } from "./plan.js" */
import { button, html } from "./dom.js";

/**
 * The products, each a button that dims the others.
 * @param {Plan} plan
 * @param {Selection} selection
 */
export function productLegend(plan, selection) {
  return plan.products.ids.map((id) => {
    const chosen = id === selection.product;
    const swatch = plan.products.paint(html("span", { class: "swatch coded" }, html("span", {}, plan.products.look(id).code)), id);
    return button(html("span", { class: "chip" }, swatch, id), () => selection.selectProduct(chosen ? undefined : id), { "aria-pressed": String(chosen) });
  });
}

/**
 * @param {Record<string, string>} samples the meaning of each class of mark
 * @param {Record<string, string>} [signs] the meaning of each sign
 */
export const key = (samples, signs = {}) =>
  html(
    "div",
    { class: "key" },
    ...Object.entries(samples).map(([kind, meaning]) => html("span", {}, html("span", { class: `sample ${kind}` }), meaning)),
    ...Object.entries(signs).map(([sign, meaning]) => html("span", {}, html("b", {}, sign), meaning)),
  );

export const ganttKey = () =>
  key(
    { outage: "outage", peak: "peak", window: "laytime or window", late: "late", ghost: "where it was" },
    { "+": "added", "↔": "moved", "±": "resized", "◂": "reverse", "⚑": "pinned", "◆": "nominated", "↓": "strip", "↑": "injection" },
  );
