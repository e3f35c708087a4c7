// The parts that panels share.

import { html, svg } from "./dom.js";

export const note = (...text) => html("p", { class: "muted" }, text);

export const heading = (title, control) =>
  html("div", { class: "heading" }, html("h2", {}, title), control);

export const name = (text) => html("bdi", { class: "name", title: text }, text);

export const table = (columns, rows) =>
  html("div", { class: "scroll", tabindex: 0 },
    html("table", { class: "list" },
      html("thead", {}, html("tr", {}, columns.map((title) => html("th", { scope: "col" }, title)))),
      html("tbody", {}, rows.map((cells) => html("tr", {}, cells.map((cell) => html("td", {}, cell)))))));

/** A figure beside a bar that runs between two fractions of its track. */
export const meter = (text, to, from = 0, colour = "var(--accent)") =>
  html("span", { class: "meter" },
    html("i", {
      class: "track",
      "--from": `${100 * Math.min(from, to ?? 0)}%`,
      "--length": `${100 * Math.abs((to ?? 0) - from)}%`,
      "--colour": colour,
    }),
    html("span", {}, text));

export const picture = (width, height, label, ...shapes) =>
  svg("svg", { width, height, viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": label }, shapes);

export const scopeSwitch = (scope) =>
  html("div", { class: "switch" },
    [["recent", "Recent"], ["total", "All time"]].map(([value, title]) =>
      html("button", { type: "button", "data-scope": value, "aria-pressed": value === scope }, title)));

const DISTINCT_HUES = [260, 55, 148, 310, 10, 205, 100];
const GOLDEN_ANGLE = 137.5;
const hues = new Map();

/** Hues are dealt in turn, so that a class keeps its own when another appears. */
export function colourOf(label) {
  if (!hues.has(label)) hues.set(label, DISTINCT_HUES[hues.size] ?? (GOLDEN_ANGLE * hues.size) % 360);
  return `oklch(var(--class-lightness) 0.15 ${hues.get(label)})`;
}

export const byName = new Intl.Collator("en", { numeric: true }).compare;
