// The records that could not be used, and why.

import { html } from "./dom.js";
import { clock, count } from "./format.js";
import { heading, note, table } from "./widgets.js";

export function rejects({ status, quality, model }) {
  const reasons = Object.entries(quality.total.rejects ?? {}).sort(([, a], [, b]) => b - a);
  if (!reasons.length) return model && [heading("Rejects"), note("Every record so far was usable.")];
  return [
    heading("Rejects"),
    note("The records themselves are on ", html("code", {}, status.topics.rejects), "."),
    html("div", { class: "chips" },
      reasons.map(([reason, records]) => html("span", { class: "pill warn" }, `${reason} ${count(records)}`))),
    table(["Time", "Cause"], (quality.recentRejects ?? []).map((reject) => [
      clock(reject.time),
      [
        html("bdi", {}, reject.message),
        html("div", { class: "muted" }, `${reject.topic}, partition ${reject.partition}, offset ${reject.offset}`),
      ],
    ])),
  ];
}
