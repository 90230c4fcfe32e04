package dev.sluice.itests.promises;

import static org.assertj.core.api.Assertions.assertThat;

import aQute.bnd.differ.Baseline;
import aQute.bnd.differ.DiffPluginImpl;
import aQute.bnd.osgi.Jar;
import aQute.bnd.osgi.Processor;
import aQute.bnd.service.diff.Delta;
import aQute.bnd.service.diff.Diff;
import dev.sluice.itests.support.Sluice;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ExportsTest {
  private static final Path API =
      Sluice.ROOT.resolve("itests/promises/releases/de09f96/exports/dev.sluice.api.jar");
  private static final String A_CLASS = "dev/sluice/api/stream/Async.class";

  static Stream<Path> released() {
    return Releases.all().flatMap(release -> Releases.filesIn(release.resolve("exports")));
  }

  @ParameterizedTest
  @MethodSource("released")
  void whatAReleaseExportedStillFits(Path snapshot) throws Exception {
    try (var before = new Jar(snapshot.toFile());
        var now = new Jar(classesOf(before.getBsn()).toFile())) {
      assertThat(complaints(before, now)).isEmpty();
    }
  }

  @Test
  void aRemovalAndAnAdditionWithoutANewVersionAreCaught() throws Exception {
    try (var whole = new Jar(API.toFile());
        var less = new Jar(API.toFile())) {
      less.remove(A_CLASS);

      assertThat(complaints(whole, less)).singleElement().asString().contains("breaks", "Async");
      assertThat(complaints(less, whole)).singleElement().asString().contains("1.1.0", "Async");
    }
  }

  private static List<String> complaints(Jar before, Jar now) throws Exception {
    try (var reporter = new Processor()) {
      return new Baseline(reporter, new DiffPluginImpl())
          .baseline(now, before, null).stream()
              .filter(found -> breaks(found.packageDiff) || found.mismatch)
              .map(ExportsTest::complaint)
              .toList();
    }
  }

  /** bnd would accept a break under a new major version, but the promise does not. */
  private static boolean breaks(Diff diff) {
    return diff.getDelta() == Delta.MAJOR || diff.getDelta() == Delta.REMOVED;
  }

  private static String complaint(Baseline.Info found) {
    String verdict =
        breaks(found.packageDiff)
            ? "breaks its users"
            : "needs @Version(\"" + found.suggestedVersion + "\")";
    return found.packageName + " " + verdict + ": " + changes(found.packageDiff, "").toList();
  }

  private static Stream<String> changes(Diff diff, String parent) {
    String name = parent + "/" + diff.getName();
    return switch (diff.getDelta()) {
      case UNCHANGED, IGNORED -> Stream.empty();
      case ADDED, REMOVED -> Stream.of(diff.getDelta() + " " + name);
      default -> diff.getChildren().stream().flatMap(child -> changes(child, name));
    };
  }

  /** A bundle's folder mirrors its symbolic name. */
  private static Path classesOf(String bundle) throws IOException {
    Path bundles = Sluice.ROOT.resolve("bundles");
    try (Stream<Path> modules = Files.walk(bundles, 2)) {
      return modules
          .filter(
              module ->
                  bundle.equals(
                      "dev.sluice." + bundles.relativize(module).toString().replaceAll("\\W", ".")))
          .findAny()
          .orElseThrow(() -> new AssertionError("the bundle " + bundle + " is gone"))
          .resolve("target/classes");
    }
  }
}
