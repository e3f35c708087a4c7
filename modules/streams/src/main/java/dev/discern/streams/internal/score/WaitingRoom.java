package dev.discern.streams.internal.score;

import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;

/** A first-in, first-out queue in a state store, keyed by position. */
final class WaitingRoom {
  private final KeyValueStore<Long, byte[]> store;
  private long head;
  private long tail;

  WaitingRoom(KeyValueStore<Long, byte[]> store) {
    this.store = store;
    try (KeyValueIterator<Long, byte[]> first = store.all();
        KeyValueIterator<Long, byte[]> last = store.reverseAll()) {
      if (first.hasNext()) {
        head = first.next().key;
        tail = last.next().key + 1;
      }
    }
  }

  long size() {
    return tail - head;
  }

  void add(Waiting waiting) {
    store.put(tail++, waiting.encode());
  }

  Waiting take() {
    return Waiting.decode(store.delete(head++));
  }
}
