/** @import { Parcel, Pipe, Selection } from "./types.js" */
/** @import { Place } from "./layout.js" */
/** @import { Plan } from "./plan.js" */
/** @import { Details } from "./tooltip.js" */
import { button, clamp, html, onDrag, perFrame, svg } from "./dom.js";
import { placeSites } from "./layout.js";
import { grouped } from "./plan.js";
import { describe } from "./tooltip.js";

/**
 * A pipe at one moment.
 * @typedef {object} PipeState
 * @property {Pipe} pipe
 * @property {Parcel[]} parcels
 * @property {-1 | 0 | 1} direction
 * @property {string} doing
 * @property {boolean} troubled
 * @property {boolean} wanted whether it matches the search
 * @property {(parcel: Parcel) => Details} details
 */

const margin = 56;
// Pixels a pipe, below which names would crowd the drawing.
const [scaleForSiteNames, scaleForPipeNames] = [45, 150];

/** The network as a diagram. Zooming spreads the sites and keeps the lettering's size. */
export class NetworkMap {
  /** @type {Map<string, Place>} */
  #places = new Map();
  #topology = "";
  #camera = { zoom: 1, x: 0, y: 0 };
  #drawing = svg("g");
  #canvas = svg("svg", { role: "img", "aria-label": "The network's sites and pipes; the list beside it says the same" }, texturePatterns(), this.#drawing);
  /** @type {{plan: Plan, states: PipeState[]} | undefined} */
  #shown;
  #selection;
  #repaint = perFrame(() => this.#shown && this.#paint(this.#shown.plan, this.#shown.states));

  /** @param {Selection} selection */
  constructor(selection) {
    this.#selection = selection;
    const controls = html(
      "div",
      { class: "group" },
      button("−", () => this.#zoom(1 / 1.6, 0, 0), { "aria-label": "Zoom out" }),
      button("Fit", () => this.#zoom(0, 0, 0)),
      button("+", () => this.#zoom(1.6, 0, 0), { "aria-label": "Zoom in" }),
    );
    this.element = html("div", { class: "map" }, this.#canvas, controls);
    onDrag(this.element, (dx, dy) => {
      this.#camera.x += dx;
      this.#camera.y += dy;
      this.#repaint();
    });
    this.element.addEventListener("wheel", (event) => {
      const { left, top, width, height } = this.element.getBoundingClientRect();
      event.preventDefault();
      this.#zoom(Math.exp(-event.deltaY / 400), event.clientX - left - width / 2, event.clientY - top - height / 2);
    }, { passive: false });
    new ResizeObserver(this.#repaint).observe(this.element);
  }

  /**
   * @param {Plan} plan
   * @param {PipeState[]} states
   */
  draw(plan, states) {
    const topology = JSON.stringify([plan.scenario.sites.map(({ id }) => id), plan.scenario.pipes.map(({ from, to }) => [from, to])]);
    if (topology !== this.#topology) this.#places = placeSites(plan.scenario);
    this.#topology = topology;
    this.#shown = { plan, states };
    this.#repaint();
  }

  /**
   * Zooms about a point given from the middle.
   * @param {number} factor
   * @param {number} x
   * @param {number} y
   */
  #zoom(factor, x, y) {
    const was = this.#camera;
    const zoom = clamp(was.zoom * factor, 1, 40);
    const by = zoom / was.zoom;
    this.#camera = zoom === 1 ? { zoom, x: 0, y: 0 } : { zoom, x: x + (was.x - x) * by, y: y + (was.y - y) * by };
    this.#repaint();
  }

  /**
   * Where each site is on the screen, and the pixels that a pipe is about long. A search frames what it finds.
   * @param {PipeState[]} states
   */
  #project(states) {
    const { clientWidth: width, clientHeight: height } = this.element;
    const found = states.filter(({ wanted }) => wanted);
    const narrowed = found.length > 0 && found.length < states.length;
    const places = narrowed ? found.flatMap(({ pipe }) => [pipe.from, pipe.to].flatMap((site) => this.#places.get(site) ?? [])) : [...this.#places.values()];
    const [across, down] = [places.map(({ x }) => x), places.map(({ y }) => y)].map((values, axis) => {
      const [low, high] = [Math.min(...values), Math.max(...values)];
      return { middle: (low + high) / 2, scale: Math.max(1, (axis === 0 ? width : height) - 2 * margin) / Math.max(2, high - low) };
    });
    // A little stretch fills the frame without hiding the shape.
    const least = Math.min(across.scale, down.scale);
    const [sx, sy] = [across, down].map(({ scale }) => Math.min(scale, 1.6 * least) * this.#camera.zoom);
    /** @param {string} site */
    const at = (site) => {
      const { x, y } = this.#places.get(site) ?? { x: 0, y: 0 };
      return { x: width / 2 + this.#camera.x + (x - across.middle) * sx, y: height / 2 + this.#camera.y + (y - down.middle) * sy };
    };
    return { at, scale: Math.min(sx, sy) };
  }

  /**
   * @param {Plan} plan
   * @param {PipeState[]} states
   */
  #paint(plan, states) {
    const { at, scale } = this.#project(states);
    const gauge = clamp(scale / 13, 2.5, 11);
    const bundles = grouped(states, ({ pipe }) => [JSON.stringify([pipe.from, pipe.to].sort())]);
    const drawn = [...bundles.values()].flatMap((bundle) =>
      bundle.map((state, i) => {
        const { from, to } = state.pipe;
        const bow = (i - (bundle.length - 1) / 2) * gauge * 4.4 * (from < to ? 1 : -1);
        const course = courseOf(at(from), at(to), bow, gauge * 1.2);
        return { body: this.#pipe(plan, state, course.path, gauge), sign: pipeSign(state, course, gauge, scale >= scaleForPipeNames) };
      }),
    );
    const sites = plan.scenario.sites.map((site) => siteSign(site, at(site.id), gauge, scale >= scaleForSiteNames));
    this.#drawing.replaceChildren(...drawn.map(({ body }) => body), ...drawn.map(({ sign }) => sign), ...sites);
  }

  /**
   * @param {Plan} plan
   * @param {PipeState} state
   * @param {string} d
   * @param {number} gauge
   */
  #pipe(plan, state, d, gauge) {
    const wall = svg("path", { d, class: state.troubled ? "wall troubled" : "wall", "stroke-width": gauge + (state.troubled ? 6 : 1.5) });
    const group = svg("g", { class: !state.wanted && "dimmed" }, wall);
    let before = 0;
    for (const parcel of state.parcels) {
      const share = (1000 * parcel.volume) / state.pipe.volume;
      const { colour, texture } = plan.products.look(parcel.product);
      const dimmed = Boolean(this.#selection.product) && this.#selection.product !== parcel.product;
      const stretch = { d, pathLength: 1000, "stroke-width": gauge, "stroke-dasharray": `0 ${before} ${share} 2000` };
      group.append(describe(svg("path", { ...stretch, stroke: dimmed ? "var(--paper)" : colour }), () => state.details(parcel)));
      if (texture !== "solid" && !dimmed) group.append(svg("path", { ...stretch, stroke: `url(#${texture})`, class: "texture" }));
      before += share;
    }
    return group;
  }
}

/**
 * A curve between two sites that stops short of both, bowed so that parallel pipes lie apart.
 * @param {Place} a
 * @param {Place} b
 * @param {number} bow
 * @param {number} gap
 */
function courseOf(a, b, bow, gap) {
  const angle = Math.atan2(b.y - a.y, b.x - a.x);
  const control = { x: (a.x + b.x) / 2 - Math.sin(angle) * bow, y: (a.y + b.y) / 2 + Math.cos(angle) * bow };
  const [start, end] = [a, b].map(({ x, y }) => {
    const share = gap / (Math.hypot(control.x - x, control.y - y) || 1);
    return `${x + (control.x - x) * share} ${y + (control.y - y) * share}`;
  });
  const middle = { x: (a.x + b.x) / 4 + control.x / 2, y: (a.y + b.y) / 4 + control.y / 2 };
  return { path: `M${start} Q${control.x} ${control.y} ${end}`, middle, degrees: (angle * 180) / Math.PI };
}

/**
 * An arrow where a pipe flows, a cross where it is in trouble, and its name where there is room.
 * @param {PipeState} state
 * @param {ReturnType<typeof courseOf>} course
 * @param {number} gauge
 * @param {boolean} named
 */
function pipeSign({ pipe, direction, troubled, wanted }, { middle, degrees }, gauge, named) {
  const size = gauge / 2 + 1;
  const turned = `rotate(${degrees + (direction < 0 ? 180 : 0)}) scale(${size})`;
  const upright = Math.abs(degrees) > 90 ? degrees + 180 : degrees;
  return svg(
    "g",
    { class: wanted ? "sign" : "sign dimmed", transform: `translate(${middle.x} ${middle.y})` },
    direction !== 0 && svg("path", { d: "M1 0 L-.8 1 L-.3 0 L-.8 -1Z", class: "arrow", transform: turned }),
    direction === 0 && troubled && svg("path", { d: "M-1.3 -1.3 L1.3 1.3 M-1.3 1.3 L1.3 -1.3", class: "cross", transform: turned }),
    named && pipe.id.length <= 8 && svg("text", { transform: `rotate(${upright})`, y: -size - 2 }, pipe.id),
  );
}

/**
 * @param {import("./types.js").Site} site
 * @param {Place} place
 * @param {number} gauge
 * @param {boolean} named
 */
function siteSign({ id, kind }, { x, y }, gauge, named) {
  const r = gauge * 1.2;
  const shape =
    kind === "refinery" ? svg("rect", { x: -r, y: -r, width: 2 * r, height: 2 * r, rx: 2 })
    : kind === "port" ? svg("path", { d: `M0 ${-1.3 * r} L${1.3 * r} 0 L0 ${1.3 * r} L${-1.3 * r} 0Z` })
    : svg("circle", { r: kind === "junction" ? 0.8 * r : r });
  describe(shape, () => ({ title: id, facts: [["Kind", kind]] }));
  return svg("g", { class: "site", transform: `translate(${x} ${y})` }, shape, named && svg("text", { y: id.length > 3 || r < 12 ? -r - 7 : 4 }, id));
}

/** The textures of products.css, for strokes. */
function texturePatterns() {
  /**
   * @param {string} id
   * @param {number} degrees
   * @param {Element} tile
   */
  const pattern = (id, degrees, tile) =>
    svg("pattern", { id, width: 6, height: 6, patternUnits: "userSpaceOnUse", patternTransform: `rotate(${degrees})` }, tile);
  const line = () => svg("rect", { width: 2, height: 6 });
  return svg("defs", {}, pattern("stripes", 45, line()), pattern("dots", 0, svg("circle", { cx: 3, cy: 3, r: 1.4 })), pattern("bars", 0, line()), pattern("lines", 90, line()));
}
