package dev.discern.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.discern.core.internal.settings.Settings;
import dev.discern.server.HttpServer;
import dev.discern.server.pipeline.Pipeline;
import dev.discern.streams.internal.topics.Topics;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.HttpURLConnection;
import java.net.URI;
import java.net.URL;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntFunction;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/**
 * From when a request was due to when its caller has the answer, at a fixed pace. The bare produce
 * writes to the observations topic too, so the pipeline does the same work behind both.
 */
final class HttpBench {
  private static final int RATE = 1000;
  private static final int SECONDS = Integer.getInteger("seconds", 5);

  /** The first round lasts this much longer, for the compiler's sake. */
  private static final double WARM_UP_FACTOR = 1.6;

  private static final int CALLERS = 32;
  private static final String BARE = "Bare produce, `acks=all`";

  private interface Call {
    void make(int number) throws Exception;
  }

  private final ExecutorService callers = Executors.newFixedThreadPool(CALLERS);
  private final Map<String, List<Double>> medians = new HashMap<>();
  private final Map<String, Callable<Double>> contenders = new LinkedHashMap<>();
  private int sent;

  private HttpBench() {}

  static void run() throws Exception {
    System.setProperty("http.maxConnections", String.valueOf(CALLERS));
    Population population = new Population(16, 5);
    IntFunction<byte[]> records = population.records(false);
    HttpBench bench = new HttpBench();
    try (Rig rig = new Rig()) {
      Settings settings =
          rig.trained(
              population.settings().with(Map.of("http.port", "0", "http.ingest", "true")),
              population);
      Map<String, Object> config = rig.client();
      config.putAll(Map.of("acks", "all", "linger.ms", 0));
      try (Pipeline pipeline = Pipeline.start(settings);
          HttpServer http = new HttpServer(settings, pipeline);
          var producer =
              new KafkaProducer<>(config, new ByteArraySerializer(), new ByteArraySerializer())) {
        Rig.until(pipeline::ready);
        String topic = Topics.of(settings).observations();
        bench.add(
            BARE,
            i ->
                producer
                    .send(new ProducerRecord<>(topic, ("" + i).getBytes(UTF_8), records.apply(i)))
                    .get());
        for (String route : List.of("/api/score", "/api/observations")) {
          URL url = URI.create(http.address()).resolve(route).toURL();
          bench.add("`POST " + route + "`", i -> post(url, records.apply(i)));
        }
        bench.compare();
      }
    } finally {
      bench.callers.shutdownNow();
    }
  }

  /** Any status but a success is an exception, which ends the benchmark. */
  private static void post(URL url, byte[] body) throws IOException {
    HttpURLConnection request = (HttpURLConnection) url.openConnection();
    request.setRequestProperty("Content-Type", "application/json");
    request.setDoOutput(true);
    try (OutputStream out = request.getOutputStream()) {
      out.write(body);
    }
    try (InputStream in = request.getInputStream()) {
      in.readAllBytes();
    }
  }

  private void add(String name, Call call) {
    List<Double> p50 = new ArrayList<>();
    medians.put(name, p50);
    contenders.put(
        name,
        () -> {
          double[] sorted =
              measure(call, (int) (RATE * SECONDS * (p50.isEmpty() ? WARM_UP_FACTOR : 1)));
          p50.add(sorted[sorted.length / 2]);
          return sorted[sorted.length * 99 / 100];
        });
  }

  private void compare() throws Exception {
    Map<String, double[]> p99 = Figures.interleave(contenders);
    Figures.heading("1,000 a second", "p50, ms", "p99, ms", "p99 ÷ bare produce");
    p99.forEach(
        (name, own) ->
            Figures.row(
                name,
                Figures.median(
                    requireNonNull(medians.get(name)).stream()
                        .skip(1)
                        .mapToDouble(ms -> ms)
                        .toArray()),
                Figures.median(own),
                Figures.ratio(own, requireNonNull(p99.get(BARE)))));
  }

  /** The latencies in milliseconds, sorted. A late call counts the time that it waited to start. */
  private double[] measure(Call call, int count) throws Exception {
    double[] millis = new double[count];
    int first = sent;
    sent += count;
    long start = System.nanoTime();
    List<Callable<Boolean>> work = new ArrayList<>();
    for (int caller = 0; caller < CALLERS; caller++) {
      int own = caller;
      work.add(
          () -> {
            for (int i = own; i < count; i += CALLERS) {
              long due = start + 1_000_000_000L * i / RATE;
              while (System.nanoTime() < due) {
                LockSupport.parkNanos(due - System.nanoTime());
              }
              call.make(first + i);
              millis[i] = (double) (System.nanoTime() - due) / 1e6;
            }
            return true;
          });
    }
    for (Future<Boolean> done : callers.invokeAll(work)) {
      done.get();
    }
    Arrays.sort(millis);
    return millis;
  }
}
