package dev.discern.cli.broker;

import picocli.CommandLine.Command;

@Command(name = "broker")
public final class BrokerCommand {}
