import { clamp, factList, fill, html } from "./dom.js";

/** @typedef {{title: string, facts: import("./dom.js").Fact[]}} Details */

const element = html("div", { class: "tooltip", role: "status", hidden: true });
document.body.append(element);
document.addEventListener("keydown", (event) => event.key === "Escape" && hideTooltip());

/** @type {WeakMap<Element, () => Details>} */
const described = new WeakMap();

/**
 * Gives an element details to show on hover.
 * @template {Element} E
 * @param {E} target
 * @param {() => Details} details
 */
export function describe(target, details) {
  described.set(target, details);
  return target;
}

/**
 * @param {Details} details
 * @param {number} x
 * @param {number} y
 */
export function showTooltip({ title, facts }, x, y) {
  const gap = 14;
  fill(element, html("strong", {}, title), factList(facts));
  element.hidden = false;
  const fitsBelow = y + gap + element.offsetHeight < innerHeight;
  element.style.left = `${clamp(x + gap, 0, innerWidth - element.offsetWidth - gap)}px`;
  element.style.top = `${Math.max(0, fitsBelow ? y + gap : y - 2 * gap - element.offsetHeight)}px`;
}

export function hideTooltip() {
  element.hidden = true;
}

document.addEventListener("pointermove", (event) => {
  const details = event.buttons === 0 && event.target instanceof Element && described.get(event.target);
  if (details) showTooltip(details(), event.clientX, event.clientY);
  else hideTooltip();
});
document.documentElement.addEventListener("pointerleave", hideTooltip);
