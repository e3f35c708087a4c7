// Is it healthy, and which model is it serving?

import { html } from "./dom.js";
import { clock, count, duration, percent } from "./format.js";

/** The coordinator publishes its status every five seconds at least. */
const SILENCE_MILLIS = 30_000;
const FRESH_DRIFT_MILLIS = 30_000;

const silence = ({ status, quality }) => status.time - (quality.time ?? status.time);

function describeDrift({ errorRateRose = true, errorRateBefore, errorRateAfter, falls: [fall] = [] }) {
  return [
    errorRateRose && `The error rate rose from ${percent(errorRateBefore)} to ${percent(errorRateAfter)}.`,
    fall && `The ${fall.measure} of ${fall.class} fell from ${percent(fall.before)} to ${percent(fall.after)}.`,
  ].filter(Boolean).join(" ");
}

function verdict(data, failure) {
  if (failure) return ["Connection lost", "bad"];
  if (!data) return ["Connecting", ""];
  if (!data.status.ready) return ["Not processing", "bad"];
  if (silence(data) > SILENCE_MILLIS) return ["Figures out of date", "warn"];
  if (data.status.warnings.length) return ["Join held up", "warn"];
  if (data.status.catchingUp) return ["Catching up", "warn"];
  if (!data.model) return ["Waiting for labels", "warn"];
  return data.quality.problem ? ["Not refitting", "warn"] : ["Healthy", "good"];
}

export function health(data, failure) {
  const [text, tone] = verdict(data, failure);
  const rate = data?.quality.recent.errorRate;
  const lead = tone === "good" && rate != null ? `${percent(rate)} wrong` : text;
  return { text, tone, title: `${lead} · ${data?.status.name ?? "Discern"}` };
}

export function served({ status, model }) {
  if (!model) return `Pipeline ${status.name}`;
  return [
    `Pipeline ${status.name}`,
    `model ${model.version} (${model.kind}${status.pinned ? ", pinned" : ""})`,
    `${count(model.examples)} examples`,
    `fitted ${duration(status.time - Date.parse(model.created))} ago`,
  ].join(" · ");
}

const notice = (tone, lead, rest) =>
  html("p", { class: `notice ${tone}` }, html("strong", {}, lead), " ", rest);

function catchingUp({ done, recordsLeft, millisLeft }) {
  const outlook = millisLeft == null ? "and no fewer than before" : `about ${duration(millisLeft)} left`;
  return notice("warn", `Catching up: ${Math.floor(100 * done)}% done.`,
    `${count(recordsLeft)} records to go, ${outlook}.`);
}

/** The server's warning, and what waits because of it on this instance. */
function heldUp({ buffers, watermarkAgeMillis }, warning) {
  const held = `${count(buffers["held-labels"])} labels are held`;
  const age = `the observations' watermark is ${duration(watermarkAgeMillis.observations)} old`;
  return notice("warn", `${held}, and ${age}.`, warning);
}

export function notices(data, failure) {
  if (failure) {
    const cause = failure.name === "Error" ? failure.message : "the server does not answer";
    const age = data ? ` The figures are from ${clock(data.status.time)}.` : "";
    return notice("bad", `Connection lost: ${cause}.`, `Trying again.${age}`);
  }
  if (!data) return null;
  const { status, quality, model } = data;
  const drift = quality.drifts.at(-1);
  return [
    !status.ready && notice("bad", "Records are not being processed.", `${status.obstacle}.`),
    status.catchingUp && catchingUp(status.catchingUp),
    status.ready && silence(data) > SILENCE_MILLIS
      && notice("warn", "The figures are out of date.", `They were last published at ${clock(quality.time)}.`),
    model && quality.problem && notice("warn", "The last refit gave no model.", quality.problem),
    ...status.warnings.map((warning) => heldUp(status, warning)),
    ...(quality.warnings ?? []).filter((warning) => !status.warnings.includes(warning))
      .map((warning) => notice("warn", "Check the data.", warning)),
    status.pinned && notice("warn", `Model ${status.version} is pinned.`,
      "Learning goes on; discern model unpin serves the newest model again."),
    status.skippedModels > 0 && notice("warn", "The models topic holds unusable records.",
      `${count(status.skippedModels)} skipped; the log has the causes.`),
    drift && status.time - drift.time < FRESH_DRIFT_MILLIS && notice("warn", `Drift at ${clock(drift.time)}.`,
      describeDrift(drift)),
  ];
}
