package dev.sluice.itests.promises;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.itests.support.Run;
import dev.sluice.itests.support.Sluice;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Runs a job again that a release was killed in, with five of its ten parts done. Its command notes
 * each part that it is run for in the file {@code ran}.
 */
class HalfDoneJobsTest {
  @AutoClose private final Sluice sluice = Sluice.shared();

  static Stream<Path> jobs() {
    return Releases.all()
        .map(release -> release.resolve("half-done"))
        .filter(Files::exists)
        .flatMap(Releases::filesIn);
  }

  @ParameterizedTest
  @MethodSource("jobs")
  void jobCarriesOnToTheOutputOfAnUnbrokenOne(Path job) throws IOException {
    Path folder = sluice.folder();
    Releases.copy(job, folder);
    List<String> arguments = Files.readAllLines(folder.resolve("arguments"));
    Path journals = folder.resolve("home/data/journals");
    Path out = folder.resolve("out");
    JournalMove.to(journals, folder.resolve(arguments.get(1)), out);

    Run run = sluice.call(arguments.toArray(String[]::new)).expectExit(0);
    assertThat(run.messages()).contains("carries on after part 5");

    assertThat(Files.readAllLines(folder.resolve("ran")))
        .containsExactlyInAnyOrder("6", "7", "8", "9", "10");
    assertSame(out, folder.resolve("expected"));
    assertThat(journals).isEmptyDirectory();
    assertThat(folder).isDirectoryNotContaining("glob:**.resume");
  }

  private static void assertSame(Path actual, Path expected) {
    if (Files.isDirectory(expected)) {
      assertThat(actual.toFile().list()).containsExactlyInAnyOrder(expected.toFile().list());
      Releases.filesIn(expected)
          .forEach(file -> assertSame(actual.resolve(file.getFileName()), file));
    } else {
      assertThat(actual).hasSameBinaryContentAs(expected);
    }
  }
}
