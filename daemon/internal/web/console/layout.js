/** @import { Scenario } from "./types.js" */
/** @typedef {{x: number, y: number}} Place */

import { clamp } from "./dom.js";

const clearance = 0.45;
const rounds = 200;
const pairBudget = 6e6;

/**
 * The number of pipes between each two sites; sites that are not joined count as a little beyond the farthest.
 * @param {Scenario} scenario
 */
function hops({ sites, pipes }) {
  const index = new Map(sites.map((site, i) => [site.id, i]));
  const neighbours = sites.map(() => /** @type {number[]} */ ([]));
  for (const pipe of pipes) {
    const [from = 0, to = 0] = [index.get(pipe.from), index.get(pipe.to)];
    neighbours[from].push(to);
    neighbours[to].push(from);
  }
  let farthest = 0;
  const table = sites.map((_, origin) => {
    const distance = sites.map(() => -1);
    distance[origin] = 0;
    const queue = [origin];
    for (const site of queue) {
      for (const next of neighbours[site]) {
        if (distance[next] >= 0) continue;
        distance[next] = distance[site] + 1;
        farthest = Math.max(farthest, distance[next]);
        queue.push(next);
      }
    }
    return distance;
  });
  return table.map((row) => row.map((distance) => (distance < 0 ? farthest + 1 : distance)));
}

/**
 * Moves sites off the pipes that pass them by, which would look joined.
 * @param {Place[]} places
 * @param {number[][]} distance
 */
function clearPipes(places, distance) {
  const links = distance.flatMap((row, i) => row.flatMap((apart, j) => (apart === 1 && i < j ? [[places[i], places[j]]] : [])));
  const passes = Math.min(40, pairBudget / (links.length * places.length));
  for (let pass = 1; pass <= passes; pass++) {
    for (const [a, b] of links) {
      for (const site of places) {
        const [dx, dy] = [b.x - a.x, b.y - a.y];
        const along = clamp(((site.x - a.x) * dx + (site.y - a.y) * dy) / (dx * dx + dy * dy || 1), 0, 1);
        const [ox, oy] = [site.x - a.x - along * dx, site.y - a.y - along * dy];
        const gap = Math.sqrt(ox * ox + oy * oy);
        if (site === a || site === b || gap >= clearance || gap === 0) continue;
        const push = (0.15 * (clearance - gap)) / gap;
        for (const [moved, share] of /** @type {const} */ ([[site, push], [a, (along - 1) * push], [b, -along * push]])) {
          moved.x += share * ox;
          moved.y += share * oy;
        }
      }
    }
  }
}

/**
 * Turns the drawing so that it is widest from left to right.
 * @param {Place[]} places
 */
function level(places) {
  /** @param {(place: Place) => number} of */
  const mean = (of) => places.reduce((total, place) => total + of(place), 0) / places.length;
  const [cx, cy] = [mean((p) => p.x), mean((p) => p.y)];
  const angle = Math.atan2(2 * mean((p) => (p.x - cx) * (p.y - cy)), mean((p) => (p.x - cx) ** 2 - (p.y - cy) ** 2)) / 2;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return places.map(({ x, y }) => ({ x: (x - cx) * cos + (y - cy) * sin, y: (y - cy) * cos - (x - cx) * sin }));
}

/**
 * Places the sites about one unit a pipe apart, since a scenario has no
 * coordinates. It minimises stress one pair at a time with a shrinking step,
 * and gives the same drawing every time.
 * @param {Scenario} scenario
 * @returns {Map<string, Place>}
 */
export function placeSites(scenario) {
  const distance = hops(scenario);
  const count = distance.length;
  let seed = 1;
  const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  const places = distance.map(() => ({ x: random(), y: random() }));
  const widest = Math.max(1, ...distance.map((row) => Math.max(...row)));
  const pairs = Math.min(count * count, pairBudget / rounds);
  for (let round = 0; round < rounds; round++) {
    const step = widest ** 2 * (0.01 / widest ** 2) ** (round / (rounds - 1));
    for (let pair = 0; pair < pairs; pair++) {
      const [i, j] = [Math.floor(random() * count), Math.floor(random() * count)];
      if (i === j) continue;
      const [a, b, wanted] = [places[i], places[j], distance[i][j]];
      const [dx, dy] = [a.x - b.x, a.y - b.y];
      const length = Math.hypot(dx, dy) || 1e-6;
      const pull = (Math.min(1, step / wanted ** 2) * (length - wanted)) / (2 * length);
      a.x -= pull * dx;
      a.y -= pull * dy;
      b.x += pull * dx;
      b.y += pull * dy;
    }
  }
  clearPipes(places, distance);
  return new Map(level(places).map((place, i) => [scenario.sites[i].id, place]));
}
