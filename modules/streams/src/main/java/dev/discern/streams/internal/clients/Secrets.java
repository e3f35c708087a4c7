package dev.discern.streams.internal.clients;

import dev.discern.core.internal.settings.PipelineSettings;
import dev.discern.core.internal.settings.Settings;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Kafka's complaints about a malformed JAAS line quote words of it, such as a password. */
final class Secrets {
  private static final String WORD = "[\\p{L}\\p{N}]+";

  /** The start of a JAAS line, which is no secret: a qualified class name and its flag. */
  private static final Pattern LOGIN_MODULE =
      Pattern.compile("([\\w$]+(?:\\.[\\w$]+)+)\\s+(?i:required|requisite|sufficient|optional)\\b");

  private static final Set<String> COMMON_WORDS =
      Set.of("org", "apache", "kafka", "common", "security", "required", "username", "password");

  private Secrets() {}

  /** Masks each word of a secret setting, except within a class name that the settings give. */
  static String mask(String message, Settings settings) {
    Set<String> secretWords = new HashSet<>();
    List<String> classNames = new ArrayList<>();
    for (var setting : settings.family(PipelineSettings.KAFKA).entrySet()) {
      String value = setting.getValue();
      Matcher module = LOGIN_MODULE.matcher(value);
      if (setting.getKey().endsWith("jaas.config") && module.lookingAt()) {
        classNames.add(module.group(1));
        value = value.substring(module.end());
      }
      if (setting.getKey().matches(".*(password|secret|jaas\\.config|\\.key)")) {
        Pattern.compile(WORD)
            .matcher(value)
            .results()
            .forEach(word -> secretWords.add(word.group()));
      } else if (setting.getKey().endsWith(".class") && !value.isEmpty()) {
        classNames.add(value);
      }
    }
    secretWords.removeIf(word -> word.length() < 2 || COMMON_WORDS.contains(word));
    StringBuilder tokens = new StringBuilder();
    classNames.forEach(name -> tokens.append(Pattern.quote(name)).append("\\b|"));
    return Pattern.compile(tokens + WORD)
        .matcher(message)
        .replaceAll(
            token ->
                secretWords.contains(token.group())
                    ? "***"
                    : Matcher.quoteReplacement(token.group()));
  }
}
