package dev.discern.cli.live;

import picocli.CommandLine.Command;

@Command(name = "run")
public final class RunCommand {}
