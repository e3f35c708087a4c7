package dev.discern.formats.internal.table;

import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;

/** What the English words in a column's name suggest that it holds. */
public final class ColumnName {
  private static final Pattern ID =
      Pattern.compile("(?i:(.*[ ._-])?(id|uuid|guid|key))|.*\\p{Ll}I[dD]");
  private static final Pattern WORD_BREAK =
      Pattern.compile("[^\\p{L}]+|(?<=\\p{Ll})(?=\\p{Lu})|(?<=\\p{Lu})(?=\\p{Lu}\\p{Ll})");

  /** A name that ends in one of these is that of a code, whatever comes before. */
  private static final Set<String> CODES =
      words(
          "id uuid guid key code cd zip zipcode postcode postalcode plz sku upc ean isbn mcc naics"
              + " fips asn type category");

  /** Things that are known by a number. Their plurals are counts. */
  private static final Set<String> NUMBERED =
      words(
          "account acct agent area branch brand campaign card carrier channel city claim client"
              + " company country county customer cust dealer department dept device district"
              + " driver employee flight invoice item line location machine member merchant office"
              + " order patient phone policy port postal product provider region rep route seller"
              + " sensor serial shop site state station status store supplier tail terminal ticket"
              + " user vendor warehouse zone");

  /** Alone, these are as often a count or an amount as the number of a thing. */
  private static final Set<String> NUMBERED_IF_SAID =
      words("area campaign claim line order ticket");

  private static final Set<String> NUMBER = words("number num no nr nbr");
  private static final Set<String> MEASURES =
      words(
          "age amount amt balance cost distance height income length price revenue salary score"
              + " size value volume weight width");
  private static final Set<String> QUANTITIES =
      words(
          "avg bytes cnt count day days duration hour hours max mean min minutes month months n"
              + " per qty quantity rate seconds sum tenure time total week weeks year years");
  private static final Set<String> SCALES =
      words("age day grade level month priority quarter rank rating score stars tier week weekday");
  private static final Set<String> RUNNING = words("cum cumulative running total");
  private static final Set<String> TIMES =
      words("at created date datetime dt epoch modified time timestamp ts updated when");
  private static final Set<String> SPANS = words("duration elapsed latency response");
  private static final Set<String> EVENTS =
      words(
          "at created creation date datetime dt epoch event logged ms occurred on order purchase"
              + " recorded time timestamp trans transaction ts tx txn unix utc");
  private static final Set<String> NOT_EVENTS =
      words("birth birthdate birthday born dob due expiration expires expiry");

  private static final Set<String> UPDATES = words("changed modified update updated");
  private static final Set<String> WHEN =
      words("at date datetime dt last on time timestamp ts utc");

  private final String name;
  private final List<String> words;

  public ColumnName(String name) {
    this.name = name;
    words =
        WORD_BREAK
            .splitAsStream(name)
            .filter(word -> !word.isEmpty())
            .map(word -> word.toLowerCase(Locale.ROOT))
            .toList();
  }

  private static Set<String> words(String list) {
    return Set.of(list.split(" ", -1));
  }

  private String fromEnd(int place) {
    return place < words.size() ? words.get(words.size() - 1 - place) : "";
  }

  private boolean hasAny(Set<String> some) {
    return !Collections.disjoint(words, some);
  }

  /** As {@code order_id}, {@code orderId} and {@code uuid} are. */
  public boolean isId() {
    return ID.matcher(name).matches();
  }

  /** As {@code zip}, {@code agent} and {@code PolicyNumber} are, but not {@code days_as_agent}. */
  public boolean isCode() {
    if (isId()) {
      return true;
    }
    if (isQuantity()) {
      return false;
    }
    String last = fromEnd(0);
    String stem = last.replaceFirst("(id|code|no|num|number)$", "");
    return CODES.contains(last)
        || (!words.isEmpty() && words.get(0).equals("id"))
        || (NUMBER.contains(last) && NUMBERED.contains(fromEnd(1)))
        || (NUMBERED.contains(stem) && !NUMBERED_IF_SAID.contains(last));
  }

  /** As {@code amount}, {@code num_calls} and {@code week_number} are. */
  public boolean isQuantity() {
    return hasAny(MEASURES)
        || hasAny(QUANTITIES)
        || (words.size() > 1 && NUMBER.contains(words.get(0)));
  }

  /** As {@code age} and {@code price} are: something that people sort a table by. */
  public boolean isSortKey() {
    return hasAny(MEASURES) && !hasAny(RUNNING);
  }

  /** As {@code stars} and {@code month} are: a scale that starts at 1. */
  public boolean isScale() {
    return SCALES.contains(fromEnd(0));
  }

  public boolean isYear() {
    return fromEnd(0).equals("year");
  }

  public boolean isVersion() {
    return words.contains("version");
  }

  public boolean isDate() {
    return fromEnd(0).equals("date");
  }

  /** As {@code created_at} is, but not {@code response_time}. */
  boolean isTime() {
    return hasAny(TIMES) && !hasAny(SPANS);
  }

  /** As {@code timestamp} and {@code order_date} are, but not {@code signup_date}. */
  public boolean isEventTime() {
    return !words.isEmpty() && EVENTS.containsAll(words);
  }

  /** As {@code updated_at} and {@code last_modified} are, but not {@code password_changed_at}. */
  public boolean isUpdateTime() {
    return hasAny(UPDATES)
        && hasAny(WHEN)
        && words.stream().allMatch(word -> UPDATES.contains(word) || WHEN.contains(word));
  }

  /** As {@code birth_date} and {@code due} are. */
  public boolean rulesOutEventTime() {
    return hasAny(NOT_EVENTS);
  }
}
