package dev.discern.core.internal.learn;

import static java.util.Objects.requireNonNull;

import dev.discern.core.internal.moments.MomentSet;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All that has been learned from rows: their moments with equal weights, and the same under each
 * half-life in use. It merges exactly with knowledge gathered elsewhere. Not thread-safe.
 */
public final class Knowledge {
  private final MomentSet all;
  private final List<Memory> memories;
  private long added;
  private long tick;
  private long time;

  /**
   * @param added how many rows were ever added, which sets the pace of the row clock
   * @param tick the latest tick seen
   * @param time the latest event time seen, or {@link Memory#UNSET}
   */
  public Knowledge(MomentSet all, List<Memory> memories, long added, long tick, long time) {
    this.all = all;
    this.memories = new ArrayList<>(memories);
    this.added = added;
    this.tick = tick;
    this.time = time;
  }

  public static Knowledge of(MomentSet moments) {
    return new Knowledge(moments, List.of(), 0, 0, Memory.UNSET);
  }

  /**
   * Keeps the memories that the plan needs, and returns this. A new one starts from all rows so
   * far, as if they had just arrived.
   */
  public Knowledge follow(Plan plan) {
    List<Memory> kept = new ArrayList<>();
    for (HalfLife halfLife : plan.halfLives()) {
      Memory memory = memory(halfLife);
      if (memory == null) {
        long now = halfLife.stamp(tick, time);
        MomentSet start =
            new MomentSet(plan.countsOnly(halfLife) ? 0 : all.dimension(), all.pooled()).merge(all);
        memory =
            new Memory(
                halfLife, start, added == 0 ? Memory.UNSET : now, added == 0 ? Memory.UNSET : now);
      } else if (memory.moments().dimension() == 0 && !plan.countsOnly(halfLife)) {
        memories.remove(memory);
        return follow(plan);
      }
      kept.add(memory);
    }
    memories.clear();
    memories.addAll(kept);
    return this;
  }

  public void add(Lesson lesson) {
    all.add(lesson.label(), lesson.row());
    for (Memory memory : memories) {
      memory.add(lesson);
    }
    added++;
    tick = Math.max(tick, lesson.tick());
    time = Math.max(time, lesson.time());
  }

  /** Takes out a lesson that was added, with the weight that it has by now. */
  public void remove(Lesson lesson) {
    all.remove(lesson.label(), lesson.row(), 1);
    for (Memory memory : memories) {
      memory.remove(lesson);
    }
  }

  /** Adds rows that were stamped by the same clocks. */
  public void merge(Knowledge other) {
    for (Memory memory : memories) {
      Memory theirs = other.matching(memory);
      if (theirs == null || theirs.epoch() == Memory.UNSET) {
        memory.merge(other.all, memory.halfLife().stamp(other.tick, other.time));
      } else {
        memory.merge(theirs.moments(), theirs.epoch());
      }
    }
    all.merge(other.all);
    added += other.added;
    tick = Math.max(tick, other.tick);
    time = Math.max(time, other.time);
  }

  /** Adds knowledge from another source, such as a model file, as if it had just been gathered. */
  public void adopt(Knowledge other) {
    for (Memory memory : memories) {
      long now = added == 0 ? Memory.UNSET : memory.halfLife().stamp(tick, time);
      Memory theirs = other.matching(memory);
      if (theirs == null || theirs.epoch() == Memory.UNSET) {
        memory.adopt(other.all, 1, now);
      } else {
        memory.adopt(
            theirs.moments(), theirs.weight(memory.halfLife().stamp(other.tick, other.time)), now);
      }
    }
    all.merge(other.all);
  }

  private @Nullable Memory matching(Memory other) {
    Memory memory = memory(other.halfLife());
    return memory != null && memory.moments().dimension() >= other.moments().dimension()
        ? memory
        : null;
  }

  private @Nullable Memory memory(HalfLife halfLife) {
    for (Memory memory : memories) {
      if (memory.halfLife().equals(halfLife)) {
        return memory;
      }
    }
    return null;
  }

  /** The moments under a half-life that is followed, or for null those with equal weights. */
  public MomentSet moments(@Nullable HalfLife halfLife) {
    return halfLife == null ? all : requireNonNull(memory(halfLife)).moments();
  }

  /** Every row, with equal weights. */
  public MomentSet all() {
    return all;
  }

  public List<Memory> memories() {
    return Collections.unmodifiableList(memories);
  }

  public long added() {
    return added;
  }

  public long tick() {
    return tick;
  }

  public long time() {
    return time;
  }

  public Knowledge copy() {
    return new Knowledge(
        all.copy(), memories.stream().map(Memory::copy).toList(), added, tick, time);
  }

  /** Whether this could have come from rows; stored bytes are held to it. */
  public boolean isSound() {
    return all.isSound()
        && memories.stream()
            .allMatch(
                memory -> {
                  MomentSet set = memory.moments();
                  return memory.halfLife().length() > 0
                      && set.isSound()
                      && set.labels().equals(all.labels())
                      && (set.dimension() == 0
                          || (set.dimension() == all.dimension() && set.pooled() == all.pooled()));
                });
  }
}
