// The error rate over time, with its interval, baseline, estimate and drift events.

import { html } from "./dom.js";
import { clock, percent, shorten } from "./format.js";
import uPlot from "./lib/uplot.js";
import { baseline } from "./tiles.js";

const LEAST_WINDOWS = 10;
const LISTED_DRIFTS = 4;

let chart;
let chartTheme;
let events = [];

const colour = (name) => getComputedStyle(document.body).getPropertyValue(`--${name}`).trim();

/** A value between empty windows gets a dot, to tell it from the line that bridges them. */
function lonePoints(plot, series) {
  const values = plot.data[series];
  return [...values.keys()].filter((i) => values[i] != null && values[i - 1] == null && values[i + 1] == null);
}

function markDrifts({ ctx, bbox, scales }, ink) {
  const { min, max } = scales.x;
  const ratio = devicePixelRatio;
  let free = 0;
  ctx.save();
  ctx.strokeStyle = ctx.fillStyle = ink;
  ctx.lineWidth = ratio;
  ctx.font = `600 ${11 * ratio}px system-ui, sans-serif`;
  ctx.textAlign = "center";
  ctx.textBaseline = "bottom";
  ctx.setLineDash([3 * ratio, 3 * ratio]);
  for (const { time } of events.filter((event) => event.time >= min && event.time <= max)) {
    const x = bbox.left + (bbox.width * (time - min)) / (max - min);
    ctx.beginPath();
    ctx.moveTo(x, bbox.top);
    ctx.lineTo(x, bbox.top + bbox.height);
    ctx.stroke();
    if (x >= free) {
      ctx.fillText("drift", x, bbox.top - 2 * ratio);
      free = x + 32 * ratio;
    }
  }
  ctx.restore();
}

/** With the cursor away, the legend gives the newest value. */
const latest = (plot, value, series, index) =>
  percent(index == null ? plot.data[series].findLast((one) => one != null) : value);

/** The band of a window with one outcome reaches 97%. It is cut off, or it would flatten the lines. */
function rateRange(plot, low, high) {
  const highestLine = plot.data.slice(3).flat().reduce((most, rate) => Math.max(most, rate ?? 0), 0);
  return [0, Math.min(1, 1.1 * Math.min(high, 2 * highestLine || high) || 0.1)];
}

function options() {
  const line = (label, ink, more) => ({
    label, stroke: colour(ink), width: 1.5, value: latest, spanGaps: true,
    points: { show: false, filter: lonePoints, size: 6, fill: colour(ink) }, ...more,
  });
  const edge = { class: "unlisted", width: 0, spanGaps: true, points: { show: false } };
  const axis = { stroke: colour("muted"), grid: { stroke: colour("line"), width: 1 }, ticks: { show: false } };
  return {
    width: 0, height: 0, ms: 1, padding: [20, 30, 0, 0],
    cursor: { y: false, drag: { x: false }, points: { show: false } },
    scales: {
      x: { range: (plot) => plot.span ?? [0, 1] },
      y: { range: rateRange },
    },
    axes: [
      { ...axis, size: 30, space: (plot) => (plot.width < 600 ? 75 : 110), values: (plot, times) => times.map(clock) },
      { ...axis, size: 48, values: (plot, shares) => shares.map((share) => `${Number((100 * share).toFixed(3))}%`) },
    ],
    series: [
      { label: "Time", value: (plot, time) => (time == null ? "latest" : clock(time)) },
      edge,
      edge,
      line("Baseline", "muted", { dash: [6, 5], width: 1 }),
      line("Expected", "estimate", { dash: [2, 3] }),
      line("Error rate", "accent", { width: 2.25 }),
    ],
    legend: { markers: { dash: (plot, series) => (plot.series[series].dash ? "dashed" : "solid") } },
    bands: [{ series: [1, 2], fill: `color-mix(in srgb, ${colour("accent")} 17%, transparent)` }],
    hooks: { draw: [(plot) => markDrifts(plot, colour("bad"))] },
  };
}

export function drawTimeline(element, { windows, drifts: found }) {
  if (!windows.length) return;
  if (chartTheme !== colour("card")) {
    chartTheme = colour("card");
    chart?.destroy();
    chart = new uPlot(options(), [[], [], [], [], [], []], element);
  }
  events = found;
  const { start, end } = windows.at(-1);
  chart.span = [windows[0].start, Math.max(end, windows[0].start + LEAST_WINDOWS * (end - start))];
  const judged = (read) => windows.map((window) => (window.outcomes > 0 ? read(window) : null));
  chart.setSize({ width: element.clientWidth, height: element.clientWidth < 600 ? 210 : 260 });
  chart.setData([
    windows.map((window) => (window.start + window.end) / 2),
    judged((window) => window.errorInterval[1]),
    judged((window) => window.errorInterval[0]),
    judged(baseline),
    windows.map((window) => window.expectedErrorRate),
    judged((window) => window.errorRate),
  ]);
}

const change = (before, after) => `${percent(before)} → ${percent(after)}`;

function signs({ errorRateRose = true, errorRateBefore, errorRateAfter, falls = [] }) {
  // The steepest fall is named, whichever was found first.
  const [fall, ...more] = [...falls].sort((a, b) => a.after / a.before - b.after / b.before);
  return [
    errorRateRose && `error rate ${change(errorRateBefore, errorRateAfter)}`,
    fall && `${fall.measure} of ${shorten(fall.class, 24)} ${change(fall.before, fall.after)}`,
    more.length > 0 && `and ${more.length} more`,
  ].filter(Boolean).join(", ");
}

export function drifts({ quality }) {
  const listed = quality.drifts.slice(-LISTED_DRIFTS).reverse();
  return listed.length > 0 && html("div", { class: "chips" }, listed.map((drift) =>
    html("span", { class: "pill bad" },
      `Drift at ${clock(drift.time)}: ${signs(drift)}`)));
}
