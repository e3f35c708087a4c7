// The classes on Fisher's axes: ellipses on two of them, or densities where there is only one.

import { svg } from "./dom.js";
import { percent, shorten } from "./format.js";
import { colourOf, heading, note, picture } from "./widgets.js";

/** An ellipse of this many standard deviations holds 90% of a Gaussian: √(−2 ln 0.1). */
const RADIUS = 2.146;
const MOST_CLASSES = 100;
const MARGIN = 22;

/** Maps an interval that holds the values onto pixels. Its ends are rounded so that it seldom moves. */
function scale(values, from, to) {
  const step = 2 ** Math.floor(Math.log2((Math.max(...values) - Math.min(...values)) / 8 || 1));
  const low = step * Math.floor(Math.min(...values) / step - 0.3);
  const high = step * Math.ceil(Math.max(...values) / step + 0.3);
  return (value) => from + ((to - from) * (Math.min(high, Math.max(low, value)) - low)) / (high - low);
}

const reach = (classes, centre, variance, deviations) =>
  classes.flatMap((one) => [-1, 1].map((side) => one[centre] + side * deviations * Math.sqrt(one[variance])));

const steps = (count) => Array.from({ length: count + 1 }, (unused, i) => i / count);

const region = (label, outline) =>
  svg("polygon", { class: "region", points: outline.join(" "), "--colour": colourOf(label) }, svg("title", {}, label));

const dot = (point, cx, cy) =>
  svg("circle", { class: "dot", cx, cy, r: 2.6, "--colour": colourOf(point.class) }, svg("title", {}, point.class));

/** Names as many classes as have room, just above or below their place if need be. */
function tags(places, width) {
  const taken = [];
  return places.map(([label, centre, level]) => {
    const text = shorten(label, places.length > 12 ? 12 : 20);
    const half = 3.8 * text.length + 2;
    const x = Math.min(width - half, Math.max(half, centre));
    const y = (places.length > 12 ? [level] : [0, -14, 14, -28, 28].map((step) => level + step)).find((candidate) =>
      taken.every((other) => Math.abs(other.x - x) > other.half + half || Math.abs(other.y - candidate) > 13));
    if (y === undefined) return null;
    taken.push({ x, y, half });
    return svg("text", { class: "tag", x, y: y + 4 }, text);
  });
}

function ellipses(classes, points, width, height) {
  const x = scale(reach(classes, "x", "xx", RADIUS), MARGIN, width);
  const y = scale(reach(classes, "y", "yy", RADIUS), height - MARGIN, 0);
  const outline = (one) => {
    // The Cholesky factor of the covariance carries the unit circle onto the ellipse.
    const a = Math.sqrt(one.xx);
    const b = a > 0 ? one.xy / a : 0;
    const c = Math.sqrt(Math.max(0, one.yy - b * b));
    return steps(48).map((turn) => {
      const [u, v] = [Math.cos, Math.sin].map((wave) => RADIUS * wave(2 * Math.PI * turn));
      return [x(one.x + a * u), y(one.y + b * u + c * v)];
    });
  };
  return [
    svg("path", { class: "rule", d: `M${MARGIN} ${y(0)}H${width}M${x(0)} 0V${height - MARGIN}` }),
    classes.map((one) => region(one.name, outline(one))),
    points.map((point) => dot(point, x(point.x), y(point.y))),
    tags(classes.map((one) => [one.name, x(one.x), y(one.y)]), width),
  ];
}

function densities(classes, points, width, height) {
  const x = scale(reach(classes, "x", "xx", 3.5), 0, width);
  const floor = height - MARGIN - 44;
  const deviation = (one) => Math.max(0.05, Math.sqrt(one.xx));
  const narrowest = Math.min(...classes.map(deviation));
  const y = (one, z) => floor - ((floor - 28) * narrowest * Math.exp((-z * z) / 2)) / deviation(one);
  const curve = (one) => steps(56).map((t) => 7 * t - 3.5).map((z) => [x(one.x + z * deviation(one)), y(one, z)]);
  // The height of a dot only spreads the dots out; taking it from x holds each one still.
  const spread = (point) => (Math.abs(point.x) * 997) % 1;
  return [
    svg("path", { class: "rule", d: `M0 ${floor}H${width}` }),
    classes.map((one) => region(one.name, curve(one))),
    points.map((point) => dot(point, x(point.x), floor + 8 + 30 * spread(point))),
    tags(classes.map((one) => [one.name, x(one.x), y(one, 0) - 10]), width),
  ];
}

export function plane({ shape, quality, width }) {
  if (!shape?.axes.length) return null;
  const classes = shape.classes.slice(0, MOST_CLASSES);
  const flat = shape.axes.length === 1;
  const height = flat ? 260 : Math.min(380, width);
  const title = (axis, place) => svg("text", { "text-anchor": "middle", ...place },
    `Axis ${axis + 1}: ${percent(shape.axes[axis].share)} of the separation`);
  return [
    heading(flat ? "Classes on Fisher's axis" : "Classes on the Fisher plane"),
    note(flat ? "Curves are the classes as learned." : "Each ellipse holds 90% of a class as learned.",
      " Dots are recent observations, coloured by prediction.",
      classes.length < shape.classes.length && ` The first ${MOST_CLASSES} classes are drawn.`),
    picture(width, height, "The classes on Fisher's axes",
      (flat ? densities : ellipses)(classes, quality.estimates?.points ?? [], width, height),
      title(0, { x: width / 2, y: height - 4 }),
      !flat && title(1, { transform: `translate(11 ${height / 2}) rotate(-90)` })),
  ];
}
