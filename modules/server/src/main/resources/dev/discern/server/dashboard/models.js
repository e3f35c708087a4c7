// The candidates of a blend, and the models that are kept.

import { html } from "./dom.js";
import { clock, count, percent } from "./format.js";
import { heading, meter, note, table } from "./widgets.js";

const errorRate = (candidate) => 1 - candidate.right / candidate.judged;

function why(candidates, weights) {
  const [leader] = candidates;
  if (!leader.judged) return "No candidate has been judged yet, so those with the longest memory count most.";
  const best = candidates.reduce((a, b) => (errorRate(b) < errorRate(a) ? b : a));
  return [
    html("strong", {}, leader.name),
    ` leads with ${percent(leader.weight / weights)} of the weight`,
    best === leader
      ? ", and makes the fewest errors on recent labels."
      : `: its probabilities add most to the blend on recent labels, though alone “${best.name}” errs less.`,
  ];
}

export function standings({ model }) {
  const candidates = (model?.standings ?? []).filter((one) => one.candidate).sort((a, b) => b.weight - a.weight);
  if (!candidates.length) return null;
  const weights = candidates.reduce((sum, one) => sum + one.weight, 0) || 1;
  return [
    heading("Candidates"),
    note("The served model blends these, each judged on rows before it learns them. ", why(candidates, weights)),
    table(["Candidate", "Weight", "Errors alone"], candidates.map((one) =>
      [one.name, meter(percent(one.weight / weights), one.weight / weights), percent(errorRate(one))])),
  ];
}

export function history({ status, quality, model, kept }) {
  if (!model) return null;
  const all = kept.some((one) => one.version === model.version) ? kept : [...kept, model];
  return [
    heading("Model history"),
    note("Older models are thinned out, and their outcomes pooled with their neighbours'. ",
      html("code", {}, "discern model pin V"), " serves one again."),
    model.notes.map((text) => note(text)),
    table(["Version", "Fitted", "Examples", "Outcomes", "Error rate"], all.map((one) => {
      const range = quality.models.find(({ from, to }) => from <= one.version && one.version <= to);
      const badge = one.version === model.version
        && html("span", { class: `pill ${status.pinned ? "warn" : "good"}` }, status.pinned ? "pinned" : "served");
      return [
        [`${one.version} `, badge], clock(Date.parse(one.created)), count(one.examples),
        html("span", range ? { title: `Versions ${range.from} to ${range.to}` } : {}, count(range?.outcomes)),
        percent(range?.errorRate),
      ];
    })),
  ];
}
