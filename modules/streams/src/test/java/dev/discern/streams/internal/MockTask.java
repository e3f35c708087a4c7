package dev.discern.streams.internal;

import dev.discern.streams.internal.processor.Gauge;
import dev.discern.streams.internal.state.CommitHook;
import dev.discern.streams.internal.state.StoreNames;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import java.util.function.BiConsumer;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.processor.TaskId;
import org.apache.kafka.streams.processor.api.MockProcessorContext;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.StoreBuilder;
import org.apache.kafka.streams.state.Stores;

/** The stores and processors of one task, with no Kafka Streams. The test sets the clock. */
public final class MockTask {
  private final TaskId id;
  private final List<StateStore> stores = new ArrayList<>();
  private final List<Runnable> dueAtCommit = new ArrayList<>();
  private final List<Processor<byte[], byte[], ?, ?>> processors = new ArrayList<>();
  private MockProcessorContext<Object, Object> context;

  /** With a journal and its commit hook. */
  public MockTask(int partition, String journal) {
    id = new TaskId(0, partition);
    reset(0);
    addStore(journal, Serdes.String());
    StateStore hook = init(CommitHook.store(StoreNames.commitHook(journal)).withCachingDisabled());
    // In place of the cache, which holds each write back until the commit.
    stores.add(
        (StateStore)
            Proxy.newProxyInstance(
                getClass().getClassLoader(),
                new Class<?>[] {KeyValueStore.class},
                (proxy, method, arguments) -> {
                  if (!method.getName().equals("put")) {
                    return method.invoke(hook, arguments);
                  }
                  @SuppressWarnings("unchecked")
                  var real = (KeyValueStore<Object, Object>) hook;
                  dueAtCommit.add(() -> real.put(arguments[0], arguments[1]));
                  return null;
                }));
  }

  public MockTask addStore(String name, Serde<?> keys) {
    return addStore(
        Stores.keyValueStoreBuilder(Stores.inMemoryKeyValueStore(name), keys, Serdes.ByteArray()));
  }

  public MockTask addStore(StoreBuilder<?> builder) {
    stores.add(init(builder));
    return this;
  }

  private StateStore init(StoreBuilder<?> builder) {
    StateStore store = builder.withLoggingDisabled().build();
    store.init(context.getStateStoreContext(), store);
    return store;
  }

  /** Commits and closes the processors that are open, and opens these on the same stores. */
  @SafeVarargs
  @SuppressWarnings("unchecked")
  public final void open(long nowMs, Processor<byte[], byte[], ?, ?>... next) {
    commit();
    processors.forEach(Processor::close);
    processors.clear();
    reset(nowMs);
    for (var processor : next) {
      processors.add(processor);
      ((Processor<byte[], byte[], Object, Object>) processor).init(context);
    }
  }

  private void reset(long nowMs) {
    context = new MockProcessorContext<>(new Properties(), id, null);
    context.setCurrentSystemTimeMs(nowMs);
    stores.forEach(context::addStateStore);
  }

  /**
   * @param processor its place among those that were opened
   */
  public void process(int processor, Record<byte[], byte[]> record, long offset, long nowMs) {
    context.setCurrentSystemTimeMs(nowMs);
    context.setRecordMetadata("input", id.partition(), offset);
    processors.get(processor).process(record);
  }

  public void punctuate(long nowMs) {
    context.setCurrentSystemTimeMs(nowMs);
    context.scheduledPunctuators().forEach(one -> one.getPunctuator().punctuate(nowMs));
  }

  public void commit() {
    while (!dueAtCommit.isEmpty()) {
      dueAtCommit.remove(0).run();
    }
  }

  /** Hands over what has been forwarded since the last call, each record with its child's name. */
  @SuppressWarnings("unchecked")
  public <K> void drain(BiConsumer<String, Record<K, byte[]>> receiver) {
    var forwarded = context.forwarded();
    context.resetForwards();
    forwarded.forEach(
        one -> receiver.accept(one.childName().orElseThrow(), (Record<K, byte[]>) one.record()));
  }

  public long gauge(Gauge gauge) {
    return gauge.read(context.metrics().metrics()).orElse(0);
  }
}
