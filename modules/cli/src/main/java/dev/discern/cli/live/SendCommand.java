package dev.discern.cli.live;

import picocli.CommandLine.Command;

@Command(name = "send")
public final class SendCommand {}
