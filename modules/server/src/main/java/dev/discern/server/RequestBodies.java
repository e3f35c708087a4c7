package dev.discern.server;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.discern.core.internal.features.Rejection;
import dev.discern.core.internal.settings.HttpSettings;
import dev.discern.core.internal.settings.Settings;
import io.javalin.http.Context;
import io.javalin.http.Handler;
import jakarta.servlet.ReadListener;
import jakarta.servlet.ServletInputStream;
import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeoutException;
import org.eclipse.jetty.ee10.servlet.ServletContextRequest;
import org.eclipse.jetty.io.EndPoint;

/**
 * Reads the bodies of requests within {@link Limits} of size, time and memory. No thread waits for
 * a body, so slow clients cannot keep the server from answering others.
 */
final class RequestBodies {
  /**
   * Every body has this much memory of its own, so large bodies cannot crowd out single records.
   */
  static final int OWN_BYTES = 8 << 10;

  /** A body is allowed one more millisecond for every so many bytes that have arrived. */
  private static final int BYTES_PER_MILLI = 100;

  /**
   * @param bodyBytes the size of one body
   * @param grace the time that a body is allowed, apart from what its bytes earn
   * @param unfinished the number of bodies that are still arriving
   * @param sharedBytes the memory that those bodies take together, beyond {@link #OWN_BYTES} each
   */
  record Limits(int bodyBytes, Duration grace, int unfinished, int sharedBytes) {
    static Limits of(Settings settings) {
      int body = settings.get(HttpSettings.MAX_BODY);
      long share = Math.min(Runtime.getRuntime().maxMemory() / 8, 1 << 30);
      return new Limits(body, Duration.ofSeconds(10), 2000, (int) Math.max(body, share));
    }
  }

  /** Answers a request whose body has arrived. */
  interface Route {
    void answer(Context http, byte[] body) throws IOException, InterruptedException;
  }

  private final Limits limits;
  private final Semaphore unfinished;
  private final Semaphore sharedBytes;

  RequestBodies(Limits limits) {
    this.limits = limits;
    unfinished = new Semaphore(limits.unfinished);
    sharedBytes = new Semaphore(limits.sharedBytes);
  }

  /** A handler that gives the route the whole body, or else answers with a {@link Refusal}. */
  Handler readFor(Route route) {
    return http -> {
      long length = http.req().getContentLengthLong(); // -1 for a chunked body
      if (length > limits.bodyBytes) {
        throw tooLarge();
      }
      ServletInputStream in = http.req().getInputStream();
      if (length >= 0 && in.available() >= length) {
        // A short body usually comes with its headers, and reading it cannot block.
        route.answer(http, in.readNBytes((int) length));
      } else {
        int maxBytes = length < 0 ? limits.bodyBytes : (int) length;
        http.future(() -> new Reading(http, in, maxBytes, route).start());
      }
    };
  }

  private Refusal tooLarge() {
    return new Refusal(
        413,
        Rejection.OVER_LIMIT,
        "the request is larger than the limit of "
            + limits.bodyBytes
            + " bytes (limits.http-body)");
  }

  private static Refusal busy() {
    return new Refusal(503, "busy", "Too many request bodies are arriving at once; try again");
  }

  /**
   * One body that is still arriving. Jetty calls a listener's methods one at a time, and reports
   * the connection's idle time-out to {@link #onError}, so the deadline needs no timer or lock.
   */
  private final class Reading implements ReadListener {
    private final Context http;
    private final ServletInputStream in;
    private final int maxBytes;
    private final Route route;
    private final EndPoint connection;
    private final long usualIdleMillis;
    private final long startNanos = System.nanoTime();
    private final CompletableFuture<Void> answered = new CompletableFuture<>();
    private byte[] buffer = new byte[0];
    private int size;
    private boolean released;

    Reading(Context http, ServletInputStream in, int maxBytes, Route route) {
      this.http = http;
      this.in = in;
      this.maxBytes = maxBytes;
      this.route = route;
      connection =
          ServletContextRequest.getServletContextRequest(http.req())
              .getConnectionMetaData()
              .getConnection()
              .getEndPoint();
      usualIdleMillis = connection.getIdleTimeout();
    }

    CompletableFuture<Void> start() {
      if (!unfinished.tryAcquire()) {
        throw busy();
      }
      connection.setIdleTimeout(limits.grace.toMillis());
      in.setReadListener(this);
      return answered;
    }

    @Override
    public void onDataAvailable() throws IOException {
      try {
        while (!released && in.isReady() && !in.isFinished()) {
          read();
        }
      } catch (Refusal refusal) {
        refuse(refusal);
      }
    }

    private void read() throws IOException {
      if (size == maxBytes) {
        if (in.read() >= 0) {
          throw tooLarge();
        }
        return;
      }
      if (size == buffer.length) {
        grow();
      }
      size += Math.max(0, in.read(buffer, size, buffer.length - size));
      long millisLeft = limits.grace.toMillis() + size / BYTES_PER_MILLI - elapsedMillis();
      if (millisLeft <= 0) {
        throw tooSlow();
      }
      connection.setIdleTimeout(Math.min(millisLeft, usualIdleMillis));
    }

    /** The buffer follows the bytes that arrive, since a declared length costs a client nothing. */
    private void grow() {
      int capacity = (int) Math.min(maxBytes, Math.max(OWN_BYTES, 2L * size));
      if (!sharedBytes.tryAcquire(shared(capacity) - shared(buffer.length))) {
        throw busy();
      }
      buffer = Arrays.copyOf(buffer, capacity);
    }

    private static int shared(int capacity) {
      return Math.max(0, capacity - OWN_BYTES);
    }

    @Override
    public void onAllDataRead() {
      if (released) {
        return;
      }
      byte[] body = size == buffer.length ? buffer : Arrays.copyOf(buffer, size);
      release();
      try {
        route.answer(http, body);
        answered.complete(null);
      } catch (IOException | InterruptedException | RuntimeException | Error e) {
        answered.completeExceptionally(e);
      }
    }

    @Override
    public void onError(Throwable error) {
      refuse(
          error instanceof TimeoutException
              ? tooSlow()
              : new Refusal(400, "broken-body", "The body broke off after " + size + " bytes"));
    }

    private Refusal tooSlow() {
      return new Refusal(
          408,
          "slow-body",
          "The body came too slowly: " + size + " bytes in " + elapsedMillis() + " ms");
    }

    private long elapsedMillis() {
      return NANOSECONDS.toMillis(System.nanoTime() - startNanos);
    }

    private void refuse(Refusal refusal) {
      if (!released) {
        release();
        http.header("Connection", "close");
        answered.completeExceptionally(refusal);
      }
    }

    private void release() {
      released = true;
      sharedBytes.release(shared(buffer.length));
      unfinished.release();
      buffer = new byte[0];
      connection.setIdleTimeout(usualIdleMillis);
    }
  }
}
