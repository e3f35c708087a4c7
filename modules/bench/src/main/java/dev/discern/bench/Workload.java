package dev.discern.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * JSON records without end, from a pool that is gone through again and again.
 *
 * @param classes of the records in the pool
 */
record Workload(List<byte[]> pool, List<String> classes) {
  /** The rows that {@code init} sees, and that a pipeline has learned before it is timed. */
  static final int EXAMPLES = 16_000;

  /** A label follows its observation after up to this many further ones, at random. */
  private static final int MOST_DELAY = 100_000;

  private static final int POOL_NUMBERS = 2_000_000;

  /**
   * @param classOf the class of the row with each number
   */
  static Workload of(Population population, IntUnaryOperator classOf) {
    int size = POOL_NUMBERS / population.width / 100 * 100;
    return new Workload(
        IntStream.range(0, size).mapToObj(i -> population.record(classOf.applyAsInt(i))).toList(),
        IntStream.range(0, size).map(classOf).mapToObj(Population::label).toList());
  }

  /** The rows of a CSV file without quotes, whose label is last. NULL and NA are left out. */
  static Workload of(Path table) throws IOException {
    List<String> lines = LabelledRows.lines(table);
    String[] names = lines.get(0).split(",", -1);
    Workload workload = new Workload(new ArrayList<>(), new ArrayList<>());
    for (String line : lines.subList(1, lines.size())) {
      String[] cells = line.split(",", -1);
      ObjectNode record = JsonNodeFactory.instance.objectNode();
      for (int j = 0; j < names.length - 1; j++) {
        if (cells[j].matches("-?\\d+(\\.\\d+)?")) {
          record.put(names[j], new BigDecimal(cells[j]));
        } else if (!cells[j].matches("|NULL|NA")) {
          record.put(names[j], cells[j]);
        }
      }
      workload.pool.add(record.toString().getBytes(UTF_8));
      workload.classes.add(cells[names.length - 1]);
    }
    return workload;
  }

  byte[] observation(int i) {
    return pool.get(i % pool.size());
  }

  String classOf(int i) {
    return classes.get(i % classes.size());
  }

  byte[] label(int i) {
    return ("{\"label\":\"" + classOf(i) + "\"}").getBytes(UTF_8);
  }

  byte[] example(int i) {
    String fields = new String(observation(i), UTF_8).substring(1);
    return ("{\"label\":\"" + classOf(i) + "\"," + fields).getBytes(UTF_8);
  }

  /** Sends observations, and among them the labels of those that pass the test. */
  void send(Rig rig, String observations, String labels, int count, IntPredicate labelled) {
    Random random = new Random(1);
    List<Integer> waiting = new ArrayList<>();
    for (int i = 0; i < count || !waiting.isEmpty(); i++) {
      if (i < count) {
        rig.send(observations, Rig.randomId(i), observation(i));
        waiting.add(i);
      }
      if (i % MOST_DELAY == MOST_DELAY - 1 || i >= count) {
        Collections.shuffle(waiting, random);
        waiting.stream()
            .filter(labelled::test)
            .forEach(n -> rig.send(labels, Rig.randomId(n), label(n)));
        waiting.clear();
      }
    }
    rig.flush();
  }
}
