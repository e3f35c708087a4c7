package dev.discern.system.faults;

import dev.discern.core.internal.moments.MomentSet;
import dev.discern.core.internal.settings.Settings;
import dev.discern.core.internal.stored.TrainedModel;
import dev.discern.streams.internal.topics.Topics;
import dev.discern.system.faults.Evidence.Entry;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** What the two input topics say should have happened, worked out without the pipeline's code. */
final class Truth {
  /**
   * @param id that of the observation; null for a whole example
   */
  record Example(String id, String label, double[] row) {}

  /** The rows that the final labels give. */
  final List<Example> examples = new ArrayList<>();

  /** The places of the records that must be rejected. */
  final Set<String> unusable = new HashSet<>();

  /** The ids of the observations that must be scored. */
  final Set<String> usable = new HashSet<>();

  Truth(Evidence evidence, Topics topics) {
    Map<String, Entry> lastWords = new HashMap<>();
    for (Entry entry : evidence.labels()) {
      if (entry.value() != null && !entry.json().has("label")) {
        unusable.add(entry.place(topics.labels()));
      } else if (entry.value() != null && entry.row() != null) {
        examples.add(new Example(null, entry.json().get("label").asText(), entry.row()));
      } else {
        Entry earlier = lastWords.put(entry.key(), entry);
        if (earlier != null && earlier.partition() != entry.partition()) {
          throw new IllegalStateException("The labels of " + entry.key() + " have no order");
        }
      }
    }
    for (Entry entry : evidence.observations()) {
      double[] row = entry.row();
      Entry label = lastWords.get(entry.key());
      if (row == null) {
        unusable.add(entry.place(topics.observations()));
      } else if (!usable.add(entry.key())) {
        throw new IllegalStateException("Two observations have the id " + entry.key());
      } else if (label != null && label.value() != null) {
        examples.add(new Example(entry.key(), label.json().get("label").asText(), row));
      }
    }
  }

  TrainedModel batchFit(Settings settings) {
    MomentSet moments = new MomentSet(examples.get(0).row.length);
    examples.forEach(example -> moments.add(example.label, example.row));
    return TrainedModel.fit(1, moments, settings);
  }
}
