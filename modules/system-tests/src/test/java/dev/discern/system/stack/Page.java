package dev.discern.system.stack;

import static org.assertj.core.api.Assertions.assertThat;

import dev.discern.testing.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** The code blocks of a page of the manual. */
final class Page {
  private static final Pattern BLOCK = Pattern.compile("(?ms)^```(\\w*)\\n(.*?)^```$");

  private final List<String> blocks = new ArrayList<>();
  private int taken;

  /** Blocks that name no language are pictures or output, and are left out. */
  Page(String name) throws IOException {
    BLOCK
        .matcher(Files.readString(Project.root().resolve("docs").resolve(name)))
        .results()
        .filter(block -> !block.group(1).isEmpty())
        .forEach(block -> blocks.add(block.group(2)));
  }

  /** The one block that has the text. */
  String with(String text) {
    return assertThat(blocks).filteredOn(block -> block.contains(text)).singleElement().actual();
  }

  /** The next block in the page's order, which must have the text. */
  String next(String text) {
    return assertThat(blocks.get(taken++)).contains(text).actual();
  }

  /** The blocks that {@link #next} has not returned. */
  List<String> rest() {
    return blocks.subList(taken, blocks.size());
  }
}
