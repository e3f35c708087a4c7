package dev.discern.cli.live;

import picocli.CommandLine.Command;

@Command(name = "tail")
public final class TailCommand {}
