package dev.discern.cli.command;

import dev.discern.core.internal.settings.Settings;
import dev.discern.formats.internal.table.DataSource;
import dev.discern.formats.internal.table.ExampleFile;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** The data file of a command and its label column. DATA follows any parameters with an index. */
public final class DataOptions {
  @Parameters(
      index = "0+",
      paramLabel = "DATA",
      description =
          "A CSV, JSON, Parquet, xlsx or ARFF file, a folder of parts, or - for standard input.")
  private String data = "";

  @Mixin private TableOptions table = new TableOptions();

  /**
   * Opens the file, with a progress bar if it is large and someone is watching.
   *
   * @param labelled whether the label column must be there, and a row without a label is unusable
   */
  public ExampleFile open(Settings settings, boolean labelled) {
    return ExampleFile.open(source(), withLabel(settings), labelled);
  }

  /** The file, which shows its progress as it is read. */
  public DataSource source() {
    return source(data);
  }

  /** Another file of the same command, which is read with the same options. */
  public DataSource source(String pathOrDash) {
    return table.source(pathOrDash);
  }

  /** The settings, with the column that {@code --label} names as their label field. */
  public Settings withLabel(Settings settings) {
    return table.withLabel(settings);
  }

  /** Whether the data is read from this very file. */
  public boolean isFile(Path file) throws IOException {
    return Files.exists(file) && new File(data).exists() && Files.isSameFile(file, Path.of(data));
  }
}
