package dev.discern.streams.internal.state;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.KeyValueBytesStoreSupplier;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.Stores;
import org.apache.kafka.streams.state.WindowBytesStoreSupplier;
import org.apache.kafka.streams.state.WindowStore;
import org.jspecify.annotations.Nullable;

/**
 * Kafka Streams' own stores, each with one method replaced. A proxy passes on all other methods, so
 * it suits every version of the store's interface.
 */
public final class CustomStores {
  private CustomStores() {}

  /** A store that stays empty, and tells the listener the key of each write. */
  record Listening(String name, Consumer<Bytes> listener) implements KeyValueBytesStoreSupplier {
    @Override
    @SuppressWarnings("unchecked")
    public KeyValueStore<Bytes, byte[]> get() {
      return replace(
          KeyValueStore.class,
          Stores.inMemoryKeyValueStore(name).get(),
          "put",
          arguments -> {
            listener.accept((Bytes) arguments[0]);
            return null;
          });
    }

    @Override
    public String metricsScope() {
      return "in-memory";
    }
  }

  /**
   * A window store on disk that is restored from its whole changelog at every start, like one in
   * memory. An empty window store has no segment in which to keep its changelog's offset. If it
   * said that it was persistent, Kafka Streams 4.4 would take that for a sign of a crash, and
   * delete all the stores of the task.
   */
  public record AlwaysRestored(
      String name, long retentionPeriod, long windowSize, boolean retainDuplicates)
      implements WindowBytesStoreSupplier {
    private WindowBytesStoreSupplier onDisk() {
      return Stores.persistentWindowStore(
          name,
          Duration.ofMillis(retentionPeriod),
          Duration.ofMillis(windowSize),
          retainDuplicates);
    }

    @Override
    @SuppressWarnings("unchecked")
    public WindowStore<Bytes, byte[]> get() {
      return replace(WindowStore.class, onDisk().get(), "persistent", arguments -> false);
    }

    @Override
    public String metricsScope() {
      return onDisk().metricsScope();
    }

    @Override
    public long segmentIntervalMs() {
      return onDisk().segmentIntervalMs();
    }
  }

  private static <S> S replace(
      Class<S> type, S store, String methodName, Function<Object[], @Nullable Object> replacement) {
    return type.cast(
        Proxy.newProxyInstance(
            type.getClassLoader(),
            new Class<?>[] {type},
            (proxy, method, arguments) -> {
              try {
                return method.getName().equals(methodName)
                    ? replacement.apply(arguments)
                    : method.invoke(store, arguments);
              } catch (InvocationTargetException e) {
                throw requireNonNull(e.getCause());
              }
            }));
  }
}
