package dev.discern.streams.internal.refit;

import dev.discern.core.InputException;
import dev.discern.core.internal.features.Features;
import dev.discern.formats.internal.model.ModelCodec;
import dev.discern.formats.internal.model.TrainedModel;
import dev.discern.streams.internal.state.Pieces;
import dev.discern.streams.internal.state.Snapshot;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The newest whole model on the models topic, decoded once and shared by an instance's threads. */
public final class ModelBoard {
  private static final Logger LOG = LoggerFactory.getLogger(ModelBoard.class);

  private final Features features;
  private volatile @Nullable TrainedModel latest;
  private volatile @Nullable String otherFeatures;

  public ModelBoard(Features features) {
    this.features = features;
  }

  public @Nullable TrainedModel latest() {
    return latest;
  }

  long version() {
    TrainedModel model = latest;
    return model == null ? 0 : model.version();
  }

  /** Refuses a topic that holds only models of other features. */
  public void requireOwnFeatures() {
    String other = otherFeatures;
    if (latest == null && other != null) {
      Snapshot.requireSame(other, features);
    }
  }

  /** The processor that fills the global store, live and on restore, and this board from it. */
  public Processor<String, byte[], Void, Void> reader(String storeName) {
    return new ContextualProcessor<>() {
      @Override
      public void process(Record<String, byte[]> record) {
        accept(record, context().getStateStore(storeName));
      }
    };
  }

  private void accept(Record<String, byte[]> record, KeyValueStore<String, byte[]> store) {
    String key = record.key();
    if (key == null || !key.matches("\\d{1,18}/\\d{1,6}")) {
      LOG.warn("Skipped a record on the models topic that is no piece of a model");
      return;
    }
    store.put(key, record.value());
    String name = Pieces.name(key);
    if (record.value() == null || Long.parseLong(name) <= version()) {
      return;
    }
    try {
      byte[] whole = Pieces.join(name, store::get);
      if (whole != null) {
        offer(ModelCodec.decode(whole));
      }
    } catch (InputException e) {
      LOG.warn("Skipped model {} on the models topic: {}", name, e.getMessage());
    }
  }

  private void offer(TrainedModel model) {
    String signature = model.features().signature();
    if (!signature.equals(features.signature())) {
      otherFeatures = signature;
      LOG.debug("Skipped model {}, which has other features", model.version());
    } else if (model.version() > version()) {
      latest = model;
    }
  }
}
