// Which features matter, and which have moved.

import { count, decimal, percent } from "./format.js";
import { heading, meter, name, note, table } from "./widgets.js";

const MOST_LISTED = 100;

/** In standard deviations: the end of the bar, and where a shift stands out. */
const FULL_SHIFT = 2;
const LARGE_SHIFT = 0.5;

const isLarge = (feature) => Math.abs(feature.shift) >= LARGE_SHIFT;

function shiftMeter(feature) {
  const share = Math.max(-1, Math.min(1, (feature.shift ?? 0) / FULL_SHIFT));
  return meter(`${feature.shift > 0 ? "+" : ""}${decimal(feature.shift)}`, 0.5 + share / 2, 0.5,
    isLarge(feature) ? "var(--warn)" : "var(--muted)");
}

export function features({ shape, quality }) {
  if (!shape) return null;
  const shifts = new Map(Object.entries(quality.estimates?.shift ?? {}));
  const all = shape.features
    .map((feature) => ({ ...feature, shift: shifts.get(feature.name) }))
    .sort((a, b) => isLarge(b) - isLarge(a) || b.explained - a.explained);
  return [
    heading("Features"),
    note("Importance is the share of a feature's variance that lies between classes. Shift is how far its",
      " recent mean is from training, in standard deviations; large shifts come first.",
      all.length > MOST_LISTED && ` The first ${MOST_LISTED} of ${count(all.length)}.`),
    table(["Feature", "Importance", "Shift"], all.slice(0, MOST_LISTED).map((feature) =>
      [name(feature.name), meter(percent(feature.explained), feature.explained), shiftMeter(feature)])),
  ];
}
