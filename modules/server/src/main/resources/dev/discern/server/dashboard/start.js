// What to send where, until there is an error rate to show.

import { html } from "./dom.js";
import { count, duration } from "./format.js";
import { heading, note } from "./widgets.js";

const code = (text) => html("code", {}, text);

const step = (title, done, text, sample) => [
  html("h3", {}, title, done && [" ", html("span", { class: "pill good" }, done)]),
  note(text),
  html("pre", { tabindex: 0 }, sample),
];

export function start({ status, quality, model }) {
  if (quality.total.outcomes > 0) return null;
  const { topics, example, labelField, feedbackWindowMillis } = status;
  const { predictions, labels } = quality.total;
  const fields = example?.slice(1, -1) ?? `… the ${count(status.features)} feature values …`;
  const label = `${JSON.stringify(labelField)}:"a class"`;
  return [
    heading(model ? "The model is ready. An error rate needs labels." : "No model yet. Send labelled examples to start."),
    !model && quality.problem && labels > 0 && note(quality.problem),
    step("1. Teach it", labels > 0 && `${count(labels)} received`,
      ["Send examples of two or more classes to ", code(topics.labels), ", or a whole file with ",
        code("discern send FILE --to labels"), "."],
      `{${fields},${label}}`),
    step("2. Ask it", predictions > 0 && `${count(predictions)} scored`,
      ["Send observations to ", code(topics.observations), ", each with its id as the key. Predictions go to ",
        code(topics.predictions), "."],
      `{${fields}}`),
    feedbackWindowMillis > 0
      ? step("3. Tell it the truth", false,
        [`Within ${duration(feedbackWindowMillis)}, send an observation's label to `, code(topics.labels),
          " under the same key. It is counted against the prediction, then learned."],
        `{${label}}`)
      : note("Each further example is scored before it is learned, which gives the error rate."),
  ];
}
