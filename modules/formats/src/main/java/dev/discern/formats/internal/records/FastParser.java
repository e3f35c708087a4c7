package dev.discern.formats.internal.records;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.discern.core.internal.features.Feature;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Fills the slots straight from the bytes of an ordinary record, with no allocation for keys or
 * numbers. It gives up on anything unusual or wrong and leaves that to {@link GeneralParser}, whose
 * results it must match. That includes any escape, and so any JSON object with fields that is held
 * in text.
 */
final class FastParser {
  private static final int DEEPEST = 16;
  private static final int LONGEST_KEY = 128;
  private static final int MOST_GUESSES = 32_768;
  private static final byte[] TRUE = "true".getBytes(US_ASCII);
  private static final byte[] FALSE = "false".getBytes(US_ASCII);
  private static final byte[] NULL = "null".getBytes(US_ASCII);
  private static final byte[] QUOTE = {'"'};

  /** A key, in its quotes, and where it leads among the slots and among the included fields. */
  private record Key(
      @Nullable Key parent,
      byte[] quoted,
      @Nullable FieldPath wanted,
      @Nullable FieldPath included) {}

  /** A numeric feature at the top level, with all that lay between it and the value before. */
  private record Step(ByteScanner.Literal lead, int slot, int column) {}

  private final Slots slots;
  private final Includes includes;
  private final Key root;
  private final ByteScanner in = new ByteScanner();

  /** The keys of the last record, in order: producers seldom change it. */
  private final List<Key> guesses = new ArrayList<>();

  /** By position among the keys, like the guesses. */
  private @Nullable Step[] steps = {};

  /**
   * Whether steps are recorded from this record. Only some are used, so input with no steady layout
   * pays little.
   */
  private boolean teaching;

  private int records;
  private int memberEnd;
  private int keysRead;

  FastParser(Slots slots, Includes includes) {
    this.slots = slots;
    this.includes = includes;
    root = new Key(null, new byte[0], slots.root(), includes.root());
  }

  /** Returns false when it gives up, which leaves the slots and included fields half filled. */
  boolean parse(byte[] json) {
    in.start(json);
    keysRead = 0;
    teaching = records++ % 16 == 0;
    return object(root, 0) && in.atEnd();
  }

  private boolean object(@Nullable Key parent, int depth) {
    if (depth > DEEPEST || !in.take('{')) {
      return false;
    }
    if (in.take('}')) {
      return true;
    }
    while (true) {
      int index = keysRead;
      Key key = key(parent);
      if (key == null || !in.take(':')) {
        return false;
      }
      if (depth == 0 && teaching) {
        learnStep(index, key);
      }
      if (!member(key, depth)) {
        return false;
      }
      if (depth == 0) {
        followSteps();
      }
      memberEnd = in.position();
      if (!in.take(',')) {
        return in.take('}');
      }
    }
  }

  /** Reads members for as long as they are plain features that come as they did last time. */
  private void followSteps() {
    double[] raw = slots.raw();
    int index = keysRead;
    for (; index < steps.length; index++) {
      Step step = steps[index];
      if (step == null || !in.numberAfter(step.lead(), raw, step.column())) {
        break;
      }
      slots.claim(step.slot(), 0);
    }
    keysRead = index;
  }

  private void learnStep(int index, Key key) {
    int slot = slot(key.wanted());
    Feature feature = slot < 0 ? null : slots.numeric(slot);
    if (index > 0 && feature != null && !feature.array() && slot(key.included()) < 0) {

      steps = index < steps.length ? steps : Arrays.copyOf(steps, 2 * index);
      in.peek();
      steps[index] =
          new Step(new ByteScanner.Literal(in.bytesSince(memberEnd)), slot, feature.offset());
    }
  }

  @SuppressWarnings("ReferenceEquality")
  private @Nullable Key key(@Nullable Key parent) {
    int index = keysRead++;
    if (in.peek() == '"' && index < guesses.size()) {
      Key guess = guesses.get(index);
      if (guess.parent() == parent && in.take(guess.quoted())) {
        return guess;
      }
    }
    int start = in.position();
    if (index >= MOST_GUESSES || !in.string() || in.position() - start > LONGEST_KEY) {
      return null;
    }
    String name = in.textSince(start);
    Key key =
        parent == null
            ? new Key(null, in.bytesSince(start), null, null)
            : new Key(
                parent,
                in.bytesSince(start),
                child(parent.wanted(), name),
                child(parent.included(), name));
    while (guesses.size() <= index) {
      guesses.add(key);
    }
    guesses.set(index, key);
    return key;
  }

  private static @Nullable FieldPath child(@Nullable FieldPath place, String name) {
    return place == null ? null : place.child(name);
  }

  private static int slot(@Nullable FieldPath place) {
    return place == null ? -1 : place.slot();
  }

  private boolean member(Key key, int depth) {
    int slot = slot(key.wanted());
    int included = slot(key.included());
    if (depth == 0 && key.wanted() == null) {
      slots.passUnwantedField();
    }
    int first = in.peek();
    if (first == '{') {
      return slot < 0 && included < 0 && object(key, depth + 1);
    }
    int start = in.position();
    boolean claimed = slot >= 0 && slots.claim(slot, depth);
    if (!(claimed ? fill(slot) : skip(depth))) {
      return false;
    }
    if (included >= 0) {
      includes.put(included, depth, in.bytesSince(start));
    }
    // An included array may hold line breaks, which the general parser takes out.
    return included < 0 || first != '[';
  }

  private boolean fill(int slot) {
    if (in.take(NULL)) {
      slots.putNull(slot);
      return true;
    }
    Feature feature = slots.numeric(slot);
    if (feature != null) {
      return feature.array() ? numbers(feature) : number(feature.offset());
    }
    int start = in.position();
    if (!scalar()) {
      return false;
    }
    slots.putText(slot, in.textSince(start));
    return true;
  }

  private boolean numbers(Feature feature) {
    for (int i = 0; i < feature.width(); i++) {
      if (!in.take(i == 0 ? '[' : ',') || !number(feature.offset() + i)) {
        return false;
      }
    }
    return in.take(']');
  }

  private boolean number(int column) {
    double value =
        switch (in.peek()) {
          case 't' -> in.take(TRUE) ? 1 : Double.NaN;
          case 'f' -> in.take(FALSE) ? 0 : Double.NaN;
          case '"' -> quotedNumber();
          default -> in.number();
        };
    slots.putNumber(column, value);
    return !Double.isNaN(value);
  }

  private double quotedNumber() {
    double value = in.take(QUOTE) ? in.number() : Double.NaN;
    return in.take(QUOTE) ? value : Double.NaN;
  }

  private boolean skip(int depth) {
    if (in.peek() == '{') {
      return object(null, depth + 1);
    }
    if (!in.take('[')) {
      return scalar();
    }
    if (in.take(']')) {
      return true;
    }
    do {
      if (depth > DEEPEST || !skip(depth + 1)) {
        return false;
      }
    } while (in.take(','));
    return in.take(']');
  }

  private boolean scalar() {
    return switch (in.peek()) {
      case '"' -> in.string();
      case 't' -> in.take(TRUE);
      case 'f' -> in.take(FALSE);
      case 'n' -> in.take(NULL);
      default -> !Double.isNaN(in.number());
    };
  }
}
