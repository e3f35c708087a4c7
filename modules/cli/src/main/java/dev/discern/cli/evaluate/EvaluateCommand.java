package dev.discern.cli.evaluate;

import picocli.CommandLine.Command;

@Command(name = "evaluate")
public final class EvaluateCommand {}
