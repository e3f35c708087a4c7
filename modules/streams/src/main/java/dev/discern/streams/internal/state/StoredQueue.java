package dev.discern.streams.internal.state;

import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;

/** A first-in, first-out queue in a state store, keyed by position. */
public final class StoredQueue {
  private final KeyValueStore<Long, byte[]> store;
  private long head;
  private long tail;

  public StoredQueue(KeyValueStore<Long, byte[]> store) {
    this.store = store;
    try (KeyValueIterator<Long, byte[]> first = store.all();
        KeyValueIterator<Long, byte[]> last = store.reverseAll()) {
      if (first.hasNext()) {
        head = first.next().key;
        tail = last.next().key + 1;
      }
    }
  }

  public long size() {
    return tail - head;
  }

  /** The position of the oldest value. */
  public long head() {
    return head;
  }

  /** Returns the value's position. */
  public long add(byte[] value) {
    store.put(tail, value);
    return tail++;
  }

  public byte[] peek() {
    return store.get(head);
  }

  public byte[] get(long position) {
    return store.get(position);
  }

  public byte[] take() {
    return store.delete(head++);
  }

  /** Removes the oldest value without reading it. */
  public void drop() {
    store.put(head++, null);
  }
}
