package dev.discern.cli.files;

import picocli.CommandLine.Command;

@Command(name = "predict")
public final class PredictCommand {}
