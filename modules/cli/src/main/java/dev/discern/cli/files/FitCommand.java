package dev.discern.cli.files;

import picocli.CommandLine.Command;

@Command(name = "fit")
public final class FitCommand {}
