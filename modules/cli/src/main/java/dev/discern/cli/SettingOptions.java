package dev.discern.cli;

import dev.discern.formats.internal.settings.SettingSources;
import dev.discern.formats.internal.settings.Settings;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags through which every command takes settings. */
public final class SettingOptions {
  @Option(names = "--config", paramLabel = "FILE", description = "A .properties file of settings.")
  private @Nullable Path file;

  @Option(
      names = "--set",
      paramLabel = "KEY=VALUE",
      description = "One setting; wins over the file and DISCERN_* variables.")
  private Map<String, String> flags = new LinkedHashMap<>();

  public Settings load() {
    return SettingSources.load(file, System.getenv(), flags);
  }
}
