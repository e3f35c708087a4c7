// Is a prediction as often right as it claims?

import { svg } from "./dom.js";
import { count, percent } from "./format.js";
import { heading, note, picture } from "./widgets.js";

const HEIGHT = 300;
const TICKS = [0, 0.25, 0.5, 0.75, 1];

export function calibration({ quality: { total }, width }) {
  const bins = total.calibration;
  if (!bins.length) return null;
  const x = (share) => 52 + share * (width - 72);
  const y = (share) => HEIGHT - 36 - share * (HEIGHT - 50);
  return [
    heading("Calibration"),
    note("Below the dashed line, predictions are surer than they should be. All outcomes; larger dots hold more."),
    picture(width, HEIGHT, "Accuracy against confidence",
      TICKS.map((tick) => [
        svg("path", { class: "rule", d: `M${x(0)} ${y(tick)}H${x(1)}` }),
        svg("text", { x: x(0) - 6, y: y(tick) + 4, "text-anchor": "end" }, `${100 * tick}%`),
        svg("text", { x: x(tick), y: y(0) + 16, "text-anchor": "middle" }, `${100 * tick}%`),
      ]),
      svg("text", { x: x(0.5), y: HEIGHT - 3, "text-anchor": "middle" }, "Confidence"),
      svg("text", { transform: `translate(10 ${y(0.5)}) rotate(-90)`, "text-anchor": "middle" }, "Accuracy"),
      svg("path", { class: "ideal", d: `M${x(0)} ${y(0)}L${x(1)} ${y(1)}` }),
      svg("polyline", { class: "curve", points: bins.map((bin) => [x(bin.confidence), y(bin.accuracy)]).join(" ") }),
      bins.map((bin) => svg("circle",
        { class: "dot", cx: x(bin.confidence), cy: y(bin.accuracy), r: 2.5 + 9 * Math.sqrt(bin.outcomes / total.outcomes) },
        svg("title", {}, `${count(bin.outcomes)} outcomes: ${percent(bin.confidence)} sure, ${percent(bin.accuracy)} right`)))),
  ];
}
