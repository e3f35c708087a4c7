package dev.discern.streams.internal.state;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.WindowBytesStoreSupplier;
import org.apache.kafka.streams.state.WindowStore;
import org.apache.kafka.streams.state.internals.OffsetCheckpoint;
import org.apache.kafka.streams.state.internals.WithRetentionPeriod;

/**
 * Supplies window stores that may stay empty. Such a store has no segment in which to keep its
 * changelog's offset. Kafka Streams 4.4 takes that for a sign of a crash, and deletes all the
 * stores of the task at every restart. These say that the offset is unknown instead, so they alone
 * are restored. The task must have another store on disk, by which a real crash shows.
 */
public record EmptyWindowStores(WindowBytesStoreSupplier supplier)
    implements WindowBytesStoreSupplier {
  @Override
  @SuppressWarnings("unchecked")
  public WindowStore<Bytes, byte[]> get() {
    WindowStore<Bytes, byte[]> store = supplier.get();
    return (WindowStore<Bytes, byte[]>)
        Proxy.newProxyInstance(
            WindowStore.class.getClassLoader(),
            new Class<?>[] {WindowStore.class, WithRetentionPeriod.class},
            (proxy, method, arguments) -> {
              if (method.getDeclaringClass() == WithRetentionPeriod.class) {
                return retentionPeriod();
              }
              try {
                Object result = method.invoke(store, arguments);
                return result == null && method.getName().equals("committedOffset")
                    ? Long.valueOf(OffsetCheckpoint.OFFSET_UNKNOWN)
                    : result;
              } catch (InvocationTargetException e) {
                throw requireNonNull(e.getCause());
              }
            });
  }

  @Override
  public String name() {
    return supplier.name();
  }

  @Override
  public String metricsScope() {
    return supplier.metricsScope();
  }

  @Override
  public long segmentIntervalMs() {
    return supplier.segmentIntervalMs();
  }

  @Override
  public long windowSize() {
    return supplier.windowSize();
  }

  @Override
  public boolean retainDuplicates() {
    return supplier.retainDuplicates();
  }

  @Override
  public long retentionPeriod() {
    return supplier.retentionPeriod();
  }
}
