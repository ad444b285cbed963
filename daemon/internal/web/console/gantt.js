/** @import { Panel, Selection } from "./types.js" */
/** @import { Mark, Row } from "./gantt-rows.js" */
/** @import { Plan } from "./plan.js" */
import { clamp, fill, html, note, onDrag, perFrame, searchBox } from "./dom.js";
import { rowsOf } from "./gantt-rows.js";
import { ganttKey, productLegend } from "./legend.js";
import { Timeframe } from "./timeframe.js";
import { describe, hideTooltip, showTooltip } from "./tooltip.js";

// As in gantt.css.
const rowHeight = 28;
const axisHeight = 44;

const spareRows = 6;
const tickSpacing = 84;
const letterWidth = 7;
const signWidth = 10;
const flagWidth = 44;

/**
 * The Gantt chart. Only the rows and marks in sight are in the document.
 * @implements {Panel}
 */
export class Gantt {
  title = "Schedule";
  /** @type {Plan | undefined} */
  #plan;
  /** @type {Row[]} */
  #allRows = [];
  /** @type {Row[]} */
  #rows = [];
  /** @type {{row: number, mark?: Mark} | undefined} where the keyboard is */
  #cursor;
  #selection;
  #repaint = perFrame(() => this.#plan && this.#paint(this.#plan));
  #frame = new Timeframe(this.#repaint);
  #search = searchBox("Find pipe, site, batch", () => this.#filter());
  #changedOnly = html("input", { type: "checkbox" });
  #axis = html("div", { class: "axis" });
  #rules = html("div", { class: "rules" });
  #body = html("div", { class: "rows" });
  #key = html("div");
  #legend = html("div", { class: "legend" });
  #chart = html("div", {
    class: "gantt",
    tabindex: 0,
    role: "application",
    "aria-label": "Gantt chart. Arrow keys move between runs, Enter selects a batch, plus and minus zoom.",
  });

  /** @param {Selection} selection */
  constructor(selection) {
    this.#selection = selection;
    this.#chart.append(html("div", { class: "head" }, this.#axis), html("div", { class: "field" }, this.#body, this.#rules));
    const changedOnly = html("label", { class: "check" }, this.#changedOnly, "Changed only");
    const toolbar = html("div", { class: "toolbar" }, this.#search.element, changedOnly, html("span", { class: "spacer" }), ...this.#frame.controls());
    this.element = html("div", { class: "stack" }, toolbar, this.#chart, this.#key, this.#legend);

    this.#changedOnly.addEventListener("change", () => this.#filter());
    this.#chart.addEventListener("scroll", this.#repaint);
    this.#chart.addEventListener("wheel", (event) => this.#wheel(event), { passive: false });
    this.#chart.addEventListener("keydown", (event) => this.#keyPressed(event));
    this.#chart.addEventListener("blur", () => this.#leave());
    this.#chart.addEventListener("pointermove", () => this.#leave());
    onDrag(this.#body, (dx) => this.#frame.pan(-dx / this.#axis.clientWidth));
    new ResizeObserver(this.#repaint).observe(this.#chart);
  }

  /** @param {Plan} plan */
  draw(plan) {
    this.#plan = plan;
    this.#allRows = rowsOf(plan);
    this.#chart.classList.toggle("long-names", this.#allRows.some((row) => row.name.length + row.note.length > 20));
    this.#frame.adopt(plan);
    fill(this.#key, ganttKey(this.#allRows.flatMap((row) => row.marks)));
    fill(this.#legend, ...productLegend(plan, this.#selection));
    this.#filter();
  }

  /**
   * @param {string} name
   * @param {number} time
   */
  reveal(name, time) {
    this.#search.element.value = "";
    this.#changedOnly.checked = false;
    this.#filter();
    const row = this.#rows.findIndex((r) => r.name === name || r.name === `◆ ${name}` || `${r.keywords} `.includes(` ${name} `));
    if (row >= 0) this.#scrollTo(row);
    this.#frame.include(time, time + 1);
  }

  #filter() {
    this.#rows = this.#allRows.filter((row) => (row.changed || !this.#changedOnly.checked) && this.#search.matches(row.name, row.note, row.keywords));
    this.#body.style.height = `${Math.max(2, this.#rows.length) * rowHeight}px`;
    this.#repaint();
  }

  /** @param {Plan} plan */
  #paint(plan) {
    const width = this.#axis.clientWidth;
    if (width === 0) return;
    this.#paintTime(plan, width);
    const first = Math.max(0, Math.floor(this.#chart.scrollTop / rowHeight) - spareRows);
    const inSight = this.#rows.slice(first, first + Math.ceil(this.#chart.clientHeight / rowHeight) + 2 * spareRows);
    const rows = inSight.map((row, i) => {
      const marks = row.marks.filter((mark) => mark.until > this.#frame.since && mark.since < this.#frame.until);
      const element = html(
        "div",
        { class: "row" },
        html("div", { class: "name", title: `${row.name}, ${row.note}` }, html("b", {}, row.name), html("span", {}, row.note)),
        html("div", { class: "track" }, ...marks.map((mark) => this.#markElement(plan, first + i, mark, width))),
      );
      element.style.top = `${(first + i) * rowHeight}px`;
      return element;
    });
    fill(this.#body, ...rows, rows.length === 0 && note("Nothing matches."));
    const under = this.#body.querySelector(".cursor")?.getBoundingClientRect();
    if (under && this.#cursor?.mark) showTooltip(this.#cursor.mark.details(), under.left, under.bottom);
  }

  /**
   * @param {Plan} plan
   * @param {number} width
   */
  #paintTime(plan, width) {
    const { since, until } = this.#frame;
    const ticks = plan.zone.ticks(since, until, width / tickSpacing);
    const [frozen, now] = [plan.frozenUntil > plan.now, plan.now >= since && plan.now <= until];
    /** @param {number} time */
    const pixelsTo = (time) => this.#frame.share(time) * width;
    const flagInside = pixelsTo(plan.now) < flagWidth;
    const flagEnd = pixelsTo(plan.now) + (flagInside ? flagWidth : 0);
    fill(
      this.#axis,
      ...ticks.map(({ time, label, midnight }) =>
        this.#placed(midnight ? "tick midnight" : "tick", time, time, pixelsTo(time) + label.length * letterWidth <= width ? label : ""),
      ),
      !ticks.some((tick) => tick.midnight) && html("span", { class: "date" }, plan.zone.date(since)),
      frozen && this.#placed("frozen", plan.now, plan.frozenUntil, pixelsTo(plan.frozenUntil) - flagEnd > flagWidth ? "Frozen" : ""),
      now && this.#placed(flagInside ? "now inside" : "now", plan.now, plan.now, "Now"),
    );
    fill(
      this.#rules,
      ...ticks.map(({ time }) => this.#placed("tick", time, time)),
      this.#placed("past", since, plan.now),
      frozen && this.#placed("frozen", plan.now, plan.frozenUntil),
      now && this.#placed("now", plan.now, plan.now),
    );
  }

  /**
   * @param {string} classes
   * @param {number} since
   * @param {number} until
   * @param {string} [label]
   */
  #placed(classes, since, until, label) {
    const [left, right] = [since, until].map((time) => clamp(this.#frame.share(time), -0.002, 1.002) * 100);
    const element = html("div", { class: classes }, label && html("span", {}, label));
    element.style.left = `${left}%`;
    element.style.width = `${Math.max(0, right - left)}%`;
    return element;
  }

  /**
   * @param {Plan} plan
   * @param {number} row
   * @param {Mark} mark
   * @param {number} trackWidth
   */
  #markElement(plan, row, mark, trackWidth) {
    const { product, batch, text = "", sign = "" } = mark;
    const width = (Math.min(1, this.#frame.share(mark.until)) - Math.max(0, this.#frame.share(mark.since))) * trackWidth;
    const room = width - sign.length * signWidth;
    const label = text && (text.length + 1) * letterWidth <= room ? text : product && plan.products.label(product, room);
    const element = this.#placed(`mark ${mark.kind}`, mark.since, mark.until, (room >= 2 ? sign : "") + (label ?? ""));
    if (product) plan.products.paint(element, product);
    element.classList.toggle("dimmed", Boolean(product && this.#selection.product && product !== this.#selection.product));
    element.classList.toggle("selected", Boolean(batch) && batch === this.#selection.batch);
    element.classList.toggle("cursor", row === this.#cursor?.row && same(mark, this.#cursor.mark));
    if (batch) element.addEventListener("click", () => this.#selection.selectBatch(batch));
    return describe(element, mark.details);
  }

  /** @param {WheelEvent} event */
  #wheel(event) {
    const { left, width } = this.#axis.getBoundingClientRect();
    if (event.ctrlKey || event.metaKey) this.#frame.zoom(Math.exp(event.deltaY / 300), (event.clientX - left) / width);
    else if (event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY)) this.#frame.pan((event.deltaX || event.deltaY) / width);
    else return;
    event.preventDefault();
  }

  /** @param {KeyboardEvent} event */
  #keyPressed(event) {
    /** @type {Record<string, (() => void) | undefined>} */
    const actions = {
      ArrowUp: () => this.#step(-1, 0),
      ArrowDown: () => this.#step(1, 0),
      ArrowLeft: () => this.#step(0, -1),
      ArrowRight: () => this.#step(0, 1),
      Enter: () => this.#selection.selectBatch(this.#cursor?.mark?.batch),
      Escape: () => this.#leave(),
      "+": () => this.#frame.zoom(0.5),
      "-": () => this.#frame.zoom(2),
    };
    const action = actions[event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  }

  /**
   * @param {number} down
   * @param {number} along
   */
  #step(down, along) {
    const from = this.#cursor;
    const row = clamp(from ? from.row + down : Math.ceil(this.#chart.scrollTop / rowHeight), 0, this.#rows.length - 1);
    const marks = (this.#rows[row]?.marks ?? []).filter((mark) => !mark.kind.startsWith("peak")).sort((a, b) => a.since - b.since);
    const time = from?.mark?.since ?? this.#frame.since;
    const mark =
      from && along !== 0
        ? marks[clamp(marks.findIndex((m) => same(m, from.mark)) + along, 0, marks.length - 1)]
        : (marks.find((m) => m.until > time) ?? marks.at(-1));
    this.#cursor = { row, mark };
    hideTooltip();
    this.#scrollTo(row);
    if (mark) this.#frame.include(mark.since, mark.until);
    this.#repaint();
  }

  #leave() {
    if (!this.#cursor) return;
    this.#cursor = undefined;
    hideTooltip();
    this.#repaint();
  }

  /** @param {number} row */
  #scrollTo(row) {
    const top = row * rowHeight;
    this.#chart.scrollTop = clamp(this.#chart.scrollTop, top + rowHeight + axisHeight - this.#chart.clientHeight, top);
  }
}

/**
 * Marks are made anew at each draw, so they are compared by content.
 * @param {Mark} a
 * @param {Mark | undefined} b
 */
const same = (a, b) => a.since === b?.since && a.until === b.until && a.kind === b.kind;
