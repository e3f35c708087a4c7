package dev.discern.cli.files;

import picocli.CommandLine.Command;

@Command(name = "init")
public final class InitCommand {}
