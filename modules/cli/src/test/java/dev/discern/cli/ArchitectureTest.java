package dev.discern.cli;

import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.lang.syntax.ArchRuleDefinition;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  @Test
  void eachModuleUsesOnlyThoseBelowIt() {
    var classes =
        new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("dev.discern");
    Map.of(
            "core",
                List.of(
                    "dev.discern.formats..",
                    "dev.discern.streams..",
                    "dev.discern.server..",
                    "dev.discern.cli..",
                    "org.apache.kafka..",
                    "com.fasterxml.."),
            "formats",
                List.of(
                    "dev.discern.streams..",
                    "dev.discern.server..",
                    "dev.discern.cli..",
                    "org.apache.kafka.."),
            "streams", List.of("dev.discern.server..", "dev.discern.cli..", "kafka.."),
            "server", List.of("dev.discern.cli..", "kafka.."))
        .forEach(
            (module, forbidden) ->
                ArchRuleDefinition.noClasses()
                    .that()
                    .resideInAPackage("dev.discern." + module + "..")
                    .should()
                    .dependOnClassesThat()
                    .resideInAnyPackage(forbidden.toArray(String[]::new))
                    .check(classes));
  }
}
