package dev.discern.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.discern.cli.broker.BrokerCommand;
import dev.discern.cli.demo.DemoCommand;
import dev.discern.cli.files.EvaluateCommand;
import dev.discern.cli.files.FitCommand;
import dev.discern.cli.files.InitCommand;
import dev.discern.cli.files.PredictCommand;
import dev.discern.cli.live.ModelCommand;
import dev.discern.cli.live.RunCommand;
import dev.discern.cli.live.SendCommand;
import dev.discern.cli.live.TailCommand;
import dev.discern.cli.report.ReportCommand;
import dev.discern.core.InputException;
import java.io.BufferedWriter;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ScopeType;

/** The {@code discern} command. */
@Command(
    name = "discern",
    description = "A streaming classifier for Kafka.",
    mixinStandardHelpOptions = true,
    versionProvider = Version.class,
    scope = ScopeType.INHERIT,
    subcommands = {
      DemoCommand.class,
      RunCommand.class,
      BrokerCommand.class,
      InitCommand.class,
      SendCommand.class,
      TailCommand.class,
      FitCommand.class,
      PredictCommand.class,
      ReportCommand.class,
      EvaluateCommand.class,
      ModelCommand.class,
      CompletionCommand.class,
    })
public final class Main {
  private Main() {}

  public static void main(String[] args) {
    StandardOutput results = new StandardOutput();
    PrintWriter out = new PrintWriter(new BufferedWriter(new OutputStreamWriter(results, UTF_8)));
    PrintWriter err =
        new PrintWriter(new BufferedWriter(new OutputStreamWriter(System.err, UTF_8)), true);
    int code = run(out, err, args);
    if (code == 0 && results.failure() != null) {
      err.println("discern: Cannot write to standard output: " + results.failure());
      code = 1;
    }
    System.exit(code);
  }

  /** Runs one command and returns its exit code: 2 for wrong usage or input, 1 for a failure. */
  public static int run(PrintWriter out, PrintWriter err, String... args) {
    int code =
        new CommandLine(new Main())
            .setOut(out)
            .setErr(err)
            .setExpandAtFiles(false)
            .setCaseInsensitiveEnumValuesAllowed(true)
            .setParameterExceptionHandler(
                (e, given) -> {
                  String command = e.getCommandLine().getCommandSpec().qualifiedName();
                  err.println(oneLine(e) + " (see '" + command + " --help')");
                  return 2;
                })
            .setExecutionExceptionHandler(
                (e, command, parsed) -> {
                  out.flush();
                  err.println(oneLine(e));
                  return e instanceof InputException ? 2 : 1;
                })
            .execute(args);
    out.flush();
    err.flush();
    return code;
  }

  private static String oneLine(Exception e) {
    String message = e.getMessage() == null ? e.toString() : e.getMessage();
    return "discern: " + message.replaceAll("\\s*\\p{Cntrl}+\\s*", " ");
  }
}
