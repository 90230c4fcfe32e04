package dev.sluice.itests.shipping;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.itests.support.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Tag("interop")
class ArchiveTest {
  @TempDir Path scratch;

  @ParameterizedTest
  @CsvSource({"tar.gz, tar -xzf, 17", "zip, unzip -q, 25"})
  void mainJobRunsWithoutAWarning(String extension, String unpack, int java) throws IOException {
    try (var desk = new Desk(scratch)) {
      desk.env("JAVA_HOME", java == 25 ? Desk.java25() : Desk.JAVA_17)
          .env("ARCHIVE", Build.archive(extension).toString());
      desk.prepare(
          unpack
              + " \"$ARCHIVE\"; chmod -R a-w sluice-*; ln -s sluice-*/bin/sluice link; seq 200000 >in");

      // The first start shares its classes, and the second uses them.
      Run job =
          desk.run(
              """
          sluice-$VERSION/bin/sluice pipe -q in split:lines,size=64KiB gzip join in.gz --workers local
          gunzip <in.gz | cmp in
          SLUICE_JAVA_OPTS=-Xshare:on ./link pipe -q in.gz gunzip - --workers local | cmp in
          test -s sluice-$VERSION/index.xml -a -s sluice-$VERSION/javadoc/dev/sluice/api/step/Step.html
          test -s .cache/sluice/*.jsa
          ./link check sluice-$VERSION/examples/pdfs/sluice.yaml >/dev/null 2>checked
          ! grep -i warn checked
          ./link --version
          """);
      assertThat(job.messages()).isEmpty();
      assertThat(job.output()).isEqualTo("sluice " + Build.VERSION + "\n");
      desk.prepare("chmod -R u+w sluice-*");
    }
  }

  @ParameterizedTest
  @CsvSource({"pi, pipe", "pipe --pol, --policy", "channel rev, revoke", "lcc fi, firmware"})
  void bashCompletesCommandsAndOptions(String typed, String completed) throws IOException {
    try (var desk = new Desk(scratch)) {
      Run bash =
          desk.env("TYPED", "sluice " + typed)
              .prepare(
                  """
          set +e
          source "$CHECKOUT/runtime/target/sluice/completion/sluice.bash"
          COMP_LINE=$TYPED COMP_WORDS=($TYPED)
          COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
          _complete_sluice
          echo "${COMPREPLY[@]}"
          """);
      assertThat(bash.output().strip()).isEqualTo(completed);
    }
  }

  @Test
  void sbomAndNoticesNameEveryLibrary() throws Exception {
    String sbom = Files.readString(Build.STAGED.resolve("sbom.json"));
    for (Path jar : Build.jars(Build.STAGED)) {
      if (!jar.getFileName().toString().startsWith("sluice-")) {
        byte[] sum = MessageDigest.getInstance("SHA-256").digest(Files.readAllBytes(jar));
        assertThat(sbom.contains(HexFormat.of().formatHex(sum))).as("%s", jar).isTrue();
      }
    }
    String notices = Files.readString(Build.STAGED.resolve("THIRD-PARTY.txt"));
    assertThat(notices).contains(":netty-common:", ":kafka-clients:", ":sdk-core:", ":re2j:");
    assertThat(notices.lines().filter(line -> line.contains("GPL")))
        .allMatch(line -> line.contains(", or "));
  }

  @Test
  void everyLibraryThatAsksForItHasItsLicenceTextInTheArchive() throws IOException {
    Path folder = Build.STAGED.resolve("licenses");
    var named = new StringBuilder();
    for (String licence : List.of("MIT", "BSD-2-Clause", "BSD-3-Clause")) {
      named.append(Files.readString(folder.resolve(licence + ".txt")));
    }
    List<MatchResult> libraries =
        Pattern.compile("(?m)^\\S+:(\\S+):\\S+\n  (.*)")
            .matcher(Files.readString(Build.STAGED.resolve("THIRD-PARTY.txt")))
            .results()
            .toList();
    assertThat(libraries)
        .hasSizeGreaterThan(100)
        .filteredOn(
            library -> !library.group(2).matches(".*(Apache|Mozilla).*|0BSD|MIT-0|Public Domain"))
        .map(library -> library.group(1))
        .filteredOn(name -> !name.equals("animal-sniffer-annotations")) // It is not staged.
        .allMatch(
            name ->
                named.indexOf("\n" + name + "\n") >= 0
                    || folder.resolve(name + "-jar/META-INF").toFile().exists());
    assertThat(
            List.of(
                "Apache-2.0.txt",
                "MPL-1.1.txt",
                "MPL-2.0.txt",
                "pdfbox-jar/META-INF/NOTICE",
                "sdk-core-jar/META-INF/NOTICE.txt"))
        .allSatisfy(name -> assertThat(folder.resolve(name)).isNotEmptyFile());
  }
}
