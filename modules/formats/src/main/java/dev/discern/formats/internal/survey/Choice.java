package dev.discern.formats.internal.survey;

import dev.discern.core.internal.features.Feature;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * How a column is best learned.
 *
 * @param missing the values that mean "no reading"
 * @param reasons what to tell the user if the column is used
 * @param objection why it is better left out, if it is
 */
record Choice(
    Feature.Type type, List<String> missing, Set<Finding> reasons, @Nullable Finding objection) {
  static Choice of(Feature.Type type, List<String> missing) {
    return new Choice(type, missing, Set.of(), null);
  }

  Choice because(Finding reason, boolean holds) {
    Set<Finding> more = EnumSet.of(reason);
    more.addAll(reasons);
    return holds ? new Choice(type, missing, more, objection) : this;
  }

  /** Gives it that objection, in place of any other. */
  Choice leftOut(Finding why) {
    return new Choice(type, missing, reasons, why);
  }

  /** Adds the objection if it holds, unless the choice already has one. */
  Choice leftOutIf(Finding why, boolean holds) {
    return holds && objection == null ? leftOut(why) : this;
  }
}
