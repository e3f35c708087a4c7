package dev.discern.formats.internal.settings;

import dev.discern.core.InputException;
import dev.discern.formats.internal.text.TextInput;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Properties;
import org.jspecify.annotations.Nullable;

/** Gathers settings from a file, the environment and flags; the later wins. */
public final class SettingSources {
  private static final String PREFIX = "DISCERN_";

  private SettingSources() {}

  public static Settings load(
      @Nullable Path file, Map<String, String> environment, Map<String, String> flags) {
    Map<String, String> values = new HashMap<>();
    if (file != null) {
      Properties properties = new Properties();
      try (InputStream bytes = Files.newInputStream(file);
          Reader text = TextInput.decode(bytes)) {
        properties.load(text);
      } catch (IOException e) {
        throw new InputException(
            "Cannot read the settings file " + file + ": " + TextInput.cause(e), e);
      } catch (IllegalArgumentException e) {
        throw new InputException(
            "The settings file " + file + " has a bad escape; write each backslash twice", e);
      }
      properties.stringPropertyNames().forEach(key -> values.put(key, properties.getProperty(key)));
    }
    environment.forEach(
        (name, value) -> {
          if (name.startsWith(PREFIX)) {
            values.put(keyOf(name), value);
          }
        });
    values.putAll(flags);
    return Settings.of(values);
  }

  private static String keyOf(String variable) {
    String dotted = variable.substring(PREFIX.length()).toLowerCase(Locale.ROOT).replace('_', '.');
    return Catalogue.all().stream()
        .map(Setting::key)
        .filter(key -> key.replace('-', '.').equals(dotted))
        .findFirst()
        .orElse(dotted);
  }
}
