package dev.discern.formats.internal.survey;

/** The kinds of note about columns, in the order in which they are printed. Each takes one line. */
enum Finding {
  TEXT("Categories, as they hold text: %s."),
  CODES("Categories, as their numbers look like ids or codes that repeat: %s."),
  TIMES("Times, learned as time of day and day of the week: %s."),
  HEAVY_TAIL("Learned as logarithms (log1p), as a few values are far larger than the rest: %s."),
  OMITTED_ZEROS("Taken as 0 when absent, as they count from 1 and are never 0: %s."),
  SENTINELS("Words or numbers that stand for no reading are listed in feature.*.missing: %s."),
  MARKER_LEVELS(
      "Text such as NA is listed in feature.*.levels, so that it is a level in records too: %s."),
  GAPS("Rows with gaps are learned too, and a gap counts as evidence: %s."),
  JSON("JSON in text, whose fields are judged in its place: %s."),
  CHANGES_WITH_LABEL("Left out, as they change when the label is set: %s."),
  SET_WITH_LABEL(
      "Left out, as they have values that come only with a label, judging by the rows that have none yet: %s."),
  UPDATE_TIME(
      "Left out, as they are named like the time of a row's last change, which a label moves: %s."),
  CONNECTOR("Left out, as the connector adds them to the table's columns: %s."),
  ROW_NAMES("Left out, as they number or name the rows and hardly repeat: %s."),
  FREE_TEXT("Left out, as they hold free text: %s."),
  TREND(
      "Left out, as they only rise or only fall with the rows (if the file is just sorted by one, add it to features): %s."),
  UNREADABLE_DATES("Left out, as not all their dates can be read (2024-01-31 can): %s."),
  LISTS("Left out, as they are lists of text, of objects or of varying length: %s."),
  CONSTANT("Left out, as they never change: %s."),
  EMPTY("Left out, as they are empty or nearly so: %s."),
  LATE_BUT_WANTED(
      "Warning: these seem to change when the label is set: %s. A row that is first seen with its label teaches values that no new row has."),
  LEAK(
      "Warning: these give the label away: %s. Take any out of features that is not known when a row is scored."),
  LEAK_BY_GAPS(
      "Warning: whether these have a value gives a class away: %s. Take any out of features that is filled in after the outcome.");

  private final String sentence;

  Finding(String sentence) {
    this.sentence = sentence;
  }

  String about(String columns) {
    return sentence.replace("%s", columns);
  }
}
