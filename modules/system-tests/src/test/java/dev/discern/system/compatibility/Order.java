package dev.discern.system.compatibility;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Random;

/** A labelled row with a transformed, a plain and a categorical feature. The classes overlap. */
record Order(String id, double amount, double age, String channel, String label) {
  static final List<String> CLASSES = List.of("paid", "late", "lost");
  static final List<String> CHANNELS = List.of("web", "shop", "phone");

  /** The lines of a settings file that describe these rows. */
  static final String FEATURES =
      """
      features=amount,age,channel
      feature.amount.transform=log
      feature.channel.levels=web,shop,phone
      """;

  /** Rows with the ids PREFIX-0, PREFIX-1 and so on; the same prefix gives the same rows. */
  static List<Order> draw(String prefix, int count) {
    Random random = new Random(prefix.hashCode());
    List<Order> orders = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      int k = i % CLASSES.size();
      orders.add(
          new Order(
              prefix + "-" + i,
              Math.exp(3 + 2 * k + random.nextGaussian()),
              40 + 8 * (k % 2) + (3 + k) * random.nextGaussian(),
              CHANNELS.get(random.nextInt(CHANNELS.size())),
              CLASSES.get(k)));
    }
    return orders;
  }

  /**
   * Like {@link #draw}, but the class depends on bands of age, which only trees can learn, and most
   * channels are levels that the settings do not declare.
   */
  static List<Order> drawForTrees(String prefix, int count) {
    Random random = new Random(prefix.hashCode());
    List<Order> orders = new ArrayList<>();
    for (Order order : draw(prefix, count)) {
      double age = 20 + 60 * random.nextDouble();
      int band = (int) (age + random.nextGaussian()) / 10;
      String channel = random.nextInt(4) == 0 ? order.channel : "agent-" + random.nextInt(8);
      orders.add(
          new Order(order.id, order.amount, age, channel, CLASSES.get(band % CLASSES.size())));
    }
    return orders;
  }

  static Path write(Path file, Collection<Order> orders) throws IOException {
    return Files.write(file, orders.stream().map(order -> order.example().toString()).toList());
  }

  Order labelled(String other) {
    return new Order(id, amount, age, channel, other);
  }

  Order mislabelled() {
    return labelled(CLASSES.get((CLASSES.indexOf(label) + 1) % CLASSES.size()));
  }

  ObjectNode observation() {
    return JsonNodeFactory.instance
        .objectNode()
        .put("id", id)
        .put("amount", amount)
        .put("age", age)
        .put("channel", channel);
  }

  ObjectNode feedback() {
    return JsonNodeFactory.instance.objectNode().put("label", label);
  }

  ObjectNode example() {
    return observation().put("label", label);
  }
}
