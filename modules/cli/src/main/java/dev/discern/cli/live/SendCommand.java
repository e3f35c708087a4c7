package dev.discern.cli.live;

import dev.discern.cli.command.BaseCommand;
import dev.discern.cli.command.DataOptions;
import dev.discern.core.InputException;
import dev.discern.core.internal.settings.RecordSettings;
import dev.discern.core.internal.settings.Settings;
import dev.discern.formats.internal.table.RecordFile;
import dev.discern.streams.internal.topics.TopicSetup;
import dev.discern.streams.internal.topics.Topics;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "send", description = "Puts the rows of a file on a topic.")
public final class SendCommand extends BaseCommand {
  @Option(
      names = "--to",
      required = true,
      paramLabel = "labels|observations",
      description = "The topic's role.")
  private String role = "";

  @Option(names = "--rate", paramLabel = "N", description = "Rows a second; default: no limit.")
  private double rate = Double.POSITIVE_INFINITY;

  @Mixin private DataOptions data = new DataOptions();

  @Override
  protected void run(Settings given) {
    boolean labelled = role.equals("labels");
    if (!(labelled || role.equals("observations")) || !(rate > 0)) {
      throw new InputException("--to must be labels or observations, and --rate above 0");
    }
    String topic = Topics.of(given).byRole(role);
    long rows = 0;
    Settings forFile = data.withLabel(given);
    List<String> labelFields = labelled ? labelFields(given, forFile) : List.of();
    try (RecordFile file = RecordFile.open(data.source(), forFile, labelFields)) {
      TopicSetup.ensure(given, topic);
      try (Sender sender = new Sender(given)) {
        long start = System.nanoTime();
        for (; file.next(); rows++) {
          LockSupport.parkNanos((long) (rows * 1e9 / rate) - (System.nanoTime() - start));
          sender.send(topic, file.key(), file.value());
        }
      }
      say(file.skippedNote());
    }
    say("Sent " + rows + " rows to " + topic);
  }

  /**
   * The pipeline's label field. When it is not set here, the pipeline may have the default or, if
   * init wrote its settings, the name of the column.
   */
  static List<String> labelFields(Settings given, Settings forFile) {
    String field = given.get(RecordSettings.LABEL_FIELD);
    String column = forFile.get(RecordSettings.LABEL_FIELD);
    return given.isGiven(RecordSettings.LABEL_FIELD) || field.equals(column)
        ? List.of(field)
        : List.of(field, column);
  }
}
