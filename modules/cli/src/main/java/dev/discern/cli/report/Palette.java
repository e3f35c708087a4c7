package dev.discern.cli.report;

import dev.discern.core.internal.moments.MomentSet;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** A colour for each of the largest classes, and grey for the rest. Colours are CSS classes. */
final class Palette {
  static final String OTHER = "other";
  private static final int COLOURS = 10;

  private final List<String> coloured;
  private final int others;

  Palette(MomentSet set) {
    coloured =
        set.classes().entrySet().stream()
            .sorted(Comparator.comparingLong(entry -> -entry.getValue().rows()))
            .limit(COLOURS)
            .map(Map.Entry::getKey)
            .sorted()
            .toList();
    others = set.classes().size() - coloured.size();
  }

  List<String> coloured() {
    return coloured;
  }

  String of(String label) {
    int position = coloured.indexOf(label);
    return position < 0 ? OTHER : "c" + position;
  }

  String legend() {
    String items =
        coloured.stream().map(label -> item(of(label), label)).collect(Collectors.joining());
    return "<ul class=\"legend\">"
        + items
        + (others == 0 ? "" : item(OTHER, others + " more"))
        + "</ul>\n";
  }

  private static String item(String colour, String text) {
    return "<li><i class=\"" + colour + "\"></i>" + Words.html(text) + "</li>";
  }
}
