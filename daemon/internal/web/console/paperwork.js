/** @import { Api } from "./api.js" */
/** @import { Attempt } from "./log.js" */
/** @import { Plan } from "./plan.js" */
/** @import { Panel } from "./types.js" */
import { button, fill, html, note } from "./dom.js";
import { options } from "./fields.js";

/**
 * Downloads of the current revision's pump sheets and batch book.
 * @implements {Panel}
 */
export class Paperwork {
  title = "Paperwork";
  #site = html("select", { "aria-label": "Site" });

  /**
   * @param {Api} api
   * @param {Attempt} attempt
   */
  constructor(api, attempt) {
    /**
     * @param {string} path
     * @param {() => Record<string, string>} query
     */
    const formats = (path, query) =>
      Object.entries({ Text: "text", CSV: "csv", Excel: "xlsx" }).map(([label, format]) =>
        button(label, () => attempt(() => api.download(`${path}?${new URLSearchParams({ ...query(), format })}`))),
      );
    /**
     * @param {string} title
     * @param {string} about
     * @param {HTMLElement[]} controls
     */
    const card = (title, about, ...controls) =>
      html("section", { class: "card", "aria-label": title }, html("h2", {}, title), note(about), html("div", { class: "toolbar" }, ...controls));
    this.element = html(
      "div",
      { class: "scroller" },
      card("Pump sheet", "What a site pumps under the current revision, and when each interface arrives.", this.#site, ...formats("pump-sheet", () => ({ site: this.#site.value }))),
      card("Batch book", "Every batch of the current revision, with its arrival times.", ...formats("batch-book", () => ({}))),
    );
  }

  /** @param {Plan} plan */
  draw({ scenario: { sites } }) {
    if (sites.every(({ id }, i) => this.#site.options[i + 1]?.value === id)) return;
    fill(this.#site, html("option", { value: "" }, "All sites"), ...options(sites.map(({ id }) => [id, id])));
  }
}
