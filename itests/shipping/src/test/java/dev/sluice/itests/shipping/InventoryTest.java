package dev.sluice.itests.shipping;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.itests.support.Sluice;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The lists that are kept by hand agree with what is built. */
class InventoryTest {
  @Test
  void bomListsEveryBundle() throws IOException {
    assertThat(matches("bom/pom.xml", "(?m)^ {8}<artifactId>sluice-(.*?)<"))
        .containsExactlyElementsOf(
            matches("pom.xml", "<module>bundles/(?!kit<)(.*?)<").stream()
                .map(folder -> folder.replace('/', '-'))
                .toList());
  }

  /** In {@code itests/bundles} one would hide the other. */
  @Test
  void noTwoBundlesHaveATestFileOfTheSameName() throws IOException {
    var names = new ArrayList<Path>();
    for (String module : matches("pom.xml", "<module>(bundles/.*?)<")) {
      Path tests = Sluice.ROOT.resolve(module).resolve("src/test");
      if (Files.exists(tests)) {
        try (Stream<Path> files = Files.walk(tests)) {
          files.filter(Files::isRegularFile).map(tests::relativize).forEach(names::add);
        }
      }
    }
    assertThat(names).isNotEmpty().doesNotHaveDuplicates();
  }

  @Test
  @Tag("interop")
  void karafGetsTheLibrariesThatTheLauncherIsTestedWith() throws IOException {
    Set<Long> sizes = new HashSet<>();
    for (Path jar : Build.jars(Build.STAGED)) {
      sizes.add(Files.size(jar));
    }
    try (FileSystem kar = FileSystems.newFileSystem(Build.kar("offline"))) {
      for (Path jar : Build.jars(kar.getPath("repository"))) {
        if (!jar.toString().matches(".*(incubator|org/bouncycastle|netty.*/4\\.1\\.).*")) {
          assertThat(sizes).as("%s", jar).contains(Files.size(jar));
        }
      }
    }
  }

  @Test
  void builtInProvidersRankBelowZeroAndTheirUsersTakeABetterOne() throws IOException {
    var providers = new ArrayList<String>();
    for (Path jar : Build.jars(Build.STAGED.resolve("bundles"))) {
      try (var zip = new ZipFile(jar.toFile())) {
        for (ZipEntry entry : Collections.list(zip.entries())) {
          if (entry.getName().matches("OSGI-INF/dev\\.sluice\\..*\\.xml")) {
            providers.add(new String(zip.getInputStream(entry).readAllBytes(), UTF_8));
          }
        }
      }
    }
    String kinds =
        "(Codec|Deflate|CryptoProvider|CertificateAuthority|StoreProvider|\\w+Transport)";
    assertThat(providers)
        .filteredOn(xml -> xml.matches("(?s).*<provide interface=\"[\\w.]+\\." + kinds + "\".*"))
        .hasSizeGreaterThan(15)
        .allMatch(xml -> xml.contains("\"service.ranking\" type=\"Integer\" value=\"-"));
    assertThat(providers.stream().flatMap(String::lines))
        .filteredOn(line -> line.matches(".*<reference .*interface=\"[\\w.]+\\." + kinds + "\".*"))
        .hasSizeGreaterThan(15)
        .allMatch(line -> line.contains("policy-option=\"greedy\""));
  }

  @ParameterizedTest
  @ValueSource(strings = {"pipestream", "pimp", "hyprstream", "iota-streams", "openlcb", "osgi"})
  void javaOnAProtocolsPageIsFromTheExamples(String page) throws IOException {
    var examples = new StringBuilder();
    try (Stream<Path> files = Files.walk(Sluice.ROOT.resolve("runtime/examples/java/src"))) {
      for (Path source : files.filter(Files::isRegularFile).toList()) {
        examples.append(Files.readString(source));
      }
    }
    assertThat(matches("docs/" + page + ".md", "(?s)```java(.*?)```"))
        .isNotEmpty()
        .allSatisfy(snippet -> assertThat(examples).containsIgnoringWhitespaces(snippet));
  }

  private static List<String> matches(String file, String pattern) throws IOException {
    return Pattern.compile(pattern)
        .matcher(Files.readString(Sluice.ROOT.resolve(file)))
        .results()
        .map(match -> match.group(1))
        .toList();
  }
}
