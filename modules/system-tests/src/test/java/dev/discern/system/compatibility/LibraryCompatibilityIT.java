package dev.discern.system.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import dev.discern.core.Discriminant;
import dev.discern.streams.Discern;
import japicmp.cmp.JApiCmpArchive;
import japicmp.cmp.JarArchiveComparator;
import japicmp.cmp.JarArchiveComparatorOptions;
import japicmp.config.Options;
import japicmp.filter.JavadocLikePackageFilter;
import japicmp.model.JApiClass;
import japicmp.output.OutputFilter;
import japicmp.output.stdout.StdoutOutputGenerator;
import java.io.File;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** A program that uses a release's public classes still links and still compiles, says japicmp. */
@ParameterizedClass
@MethodSource("dev.discern.system.compatibility.Release#all")
class LibraryCompatibilityIT {
  @Parameter Release release;

  @Test
  void core() throws URISyntaxException {
    assertCompatible("discern-core", Discriminant.class);
  }

  @Test
  void streams() throws URISyntaxException {
    assertCompatible("discern-streams", Discern.class);
  }

  private void assertCompatible(String artifact, Class<?> member) throws URISyntaxException {
    JarArchiveComparatorOptions options = new JarArchiveComparatorOptions();
    options.getFilters().getExcludes().add(new JavadocLikePackageFilter("*.internal", false));
    options.setClassPathMode(JarArchiveComparatorOptions.ClassPathMode.TWO_SEPARATE_CLASSPATHS);
    options.setOldClassPath(release.jars().stream().map(Path::toString).toList());
    options.setNewClassPath(List.of(Build.TODAY.classPath().split(File.pathSeparator, -1)));
    File today = new File(member.getProtectionDomain().getCodeSource().getLocation().toURI());

    List<JApiClass> classes =
        new JarArchiveComparator(options)
            .compare(
                new JApiCmpArchive(release.jar(artifact).toFile(), release.version()),
                new JApiCmpArchive(today, "today"));

    // The comparison also counts package-private members, which no program can use.
    new OutputFilter(Options.newDefault()).filter(classes);
    assertThat(classes).extracting(JApiClass::getFullyQualifiedName).contains(member.getName());
    assertThat(
            classes.stream().allMatch(one -> one.isBinaryCompatible() && one.isSourceCompatible()))
        .withFailMessage(() -> describeChanges(classes))
        .isTrue();
  }

  private static String describeChanges(List<JApiClass> classes) {
    Options options = Options.newDefault();
    options.setOutputOnlyModifications(true);
    return new StdoutOutputGenerator(options, classes).generate();
  }
}
