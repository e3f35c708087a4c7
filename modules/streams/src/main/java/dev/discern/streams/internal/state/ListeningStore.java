package dev.discern.streams.internal.state;

import java.util.List;
import java.util.function.Consumer;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.apache.kafka.streams.query.Position;
import org.apache.kafka.streams.state.KeyValueBytesStoreSupplier;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.Stores;
import org.jspecify.annotations.Nullable;

/** A store that stays empty, and tells a listener the key of each write. */
final class ListeningStore implements KeyValueStore<Bytes, byte[]> {
  record Supplier(String name, Consumer<byte[]> listener) implements KeyValueBytesStoreSupplier {
    @Override
    public KeyValueStore<Bytes, byte[]> get() {
      return new ListeningStore(name, listener);
    }

    @Override
    public String metricsScope() {
      return "in-memory";
    }
  }

  private final KeyValueStore<Bytes, byte[]> empty;
  private final Consumer<byte[]> listener;

  private ListeningStore(String name, Consumer<byte[]> listener) {
    empty = Stores.inMemoryKeyValueStore(name).get();
    this.listener = listener;
  }

  @Override
  public void put(Bytes key, byte[] value) {
    listener.accept(key.get());
  }

  @Override
  public byte @Nullable [] putIfAbsent(Bytes key, byte[] value) {
    put(key, value);
    return null;
  }

  @Override
  public void putAll(List<KeyValue<Bytes, byte[]>> entries) {
    entries.forEach(entry -> put(entry.key, entry.value));
  }

  @Override
  public byte @Nullable [] delete(Bytes key) {
    return empty.delete(key);
  }

  @Override
  public byte @Nullable [] get(Bytes key) {
    return empty.get(key);
  }

  @Override
  public KeyValueIterator<Bytes, byte[]> range(Bytes from, Bytes to) {
    return empty.range(from, to);
  }

  @Override
  public KeyValueIterator<Bytes, byte[]> all() {
    return empty.all();
  }

  @Override
  public long approximateNumEntries() {
    return empty.approximateNumEntries();
  }

  @Override
  public String name() {
    return empty.name();
  }

  @Override
  public void init(StateStoreContext context, StateStore root) {
    empty.init(context, root);
  }

  @Override
  public void close() {
    empty.close();
  }

  @Override
  public boolean persistent() {
    return empty.persistent();
  }

  @Override
  public boolean isOpen() {
    return empty.isOpen();
  }

  @Override
  public Position getPosition() {
    return empty.getPosition();
  }
}
