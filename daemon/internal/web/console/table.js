import { button, fill, html, note } from "./dom.js";

/**
 * @template Item
 * @typedef {object} Column
 * @property {string} title
 * @property {(item: Item) => import("./dom.js").Child} cell
 * @property {boolean} [numeric]
 * @property {boolean} [optional] left out when none of its cells has anything to say
 */

const pageSize = 100;

/**
 * How many rows the reader has asked to see of each table, so that an update does not fold it up again.
 * @type {Map<string, number>}
 */
const unfolded = new Map();

/**
 * A titled table that shows a page of rows at a time.
 * @template Item
 * @param {string} title
 * @param {Item[]} items
 * @param {Column<Item>[]} columns
 * @param {string} [ifEmpty] without it, an empty table is left out
 */
export function table(title, items, columns, ifEmpty) {
  if (items.length === 0 && !ifEmpty) return null;
  const element = html("section", { class: "card", "aria-label": title });
  const used = columns.filter((column) => !column.optional || items.some((item) => column.cell(item)));
  /** @param {Column<Item>} column */
  const align = (column) => ({ class: column.numeric && "numeric" });
  /** @param {Item} item */
  const row = (item) => html("tr", {}, ...used.map((column) => html("td", align(column), column.cell(item))));
  const draw = () => {
    const shown = unfolded.get(title) ?? pageSize;
    const more = () => {
      unfolded.set(title, shown + pageSize);
      draw();
    };
    const head = html("tr", {}, ...used.map((column) => html("th", { scope: "col", ...align(column) }, column.title)));
    const grid = html("table", {}, html("thead", {}, head), html("tbody", {}, ...items.slice(0, shown).map(row)));
    fill(
      element,
      html("h2", {}, title, html("span", { class: "count" }, String(items.length))),
      items.length > 0 ? grid : note(ifEmpty ?? ""),
      items.length > shown && button("Show more", more),
    );
  };
  draw();
  return element;
}
