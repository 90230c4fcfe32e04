package dev.sluice.itests.architecture;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import dev.sluice.itests.support.Sluice;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.jar.Attributes;
import java.util.jar.JarFile;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ArchitectureTest {
  private static final List<JarFile> JARS = new ArrayList<>();
  private static JavaClasses sluice;

  @BeforeAll
  static void readTheRuntime() throws IOException {
    try (Stream<Path> files = Files.walk(Sluice.ROOT.resolve("runtime/target/sluice"))) {
      for (Path jar :
          files.filter(file -> file.getFileName().toString().matches("sluice-.*\\.jar")).toList()) {
        JARS.add(new JarFile(jar.toFile()));
      }
    }
    sluice =
        new ClassFileImporter()
            .withImportOption(location -> location.contains("/dev/sluice/"))
            .importJars(JARS);
  }

  private static void mayUseOnly(String packages, String... others) {
    Stream<String> always =
        Stream.of(
            packages,
            "dev.sluice.api..",
            "dev.sluice.kit..",
            "java..",
            "javax..",
            "org.jspecify..",
            "org.osgi..");
    classes()
        .that()
        .resideInAPackage(packages)
        .should()
        .onlyDependOnClassesThat()
        .resideInAnyPackage(Stream.concat(always, Stream.of(others)).toArray(String[]::new))
        .check(sluice);
  }

  @Test
  void apiNeedsOnlyTheJdkAndAnnotations() {
    mayUseOnly("dev.sluice.api..");
    noClasses()
        .that()
        .resideInAPackage("dev.sluice.api..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("org.osgi.framework..", "org.osgi.service..")
        .check(sluice);
    slices().matching("dev.sluice.api.(*)..").should().beFreeOfCycles().check(sluice);
  }

  @Test
  void sidesOfAPipeStreamSessionKnowOnlyWhatTheyShare() {
    String session = "dev.sluice.protocol.pipestream.internal.session";
    for (String side : List.of(".send", ".receive", ".shared")) {
      noClasses()
          .that()
          .resideInAPackage(session + side)
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(
              Stream.of("", ".send", ".receive")
                  .filter(other -> !other.equals(side))
                  .map(session::concat)
                  .toArray(String[]::new))
          .check(sluice);
    }
  }

  @Test
  void kitKnowsOnlyTheApiAndIsNeverImported() throws IOException {
    mayUseOnly("dev.sluice.kit..");
    for (JarFile jar : JARS) {
      assertThat(String.valueOf(jar.getManifest().getMainAttributes().getValue("Import-Package")))
          .as(jar.getName())
          .doesNotContain("dev.sluice.kit");
    }
  }

  @Test
  void engineAndRuntimeNameNoProtocol() {
    mayUseOnly("dev.sluice.engine..");
    mayUseOnly("dev.sluice.runtime..", "picocli..", "org.apache.felix..");
  }

  @Test
  void protocolsImportNoLibraryAndNoOtherProtocol() {
    mayUseOnly("dev.sluice.protocol..");
    slices().matching("dev.sluice.protocol.(*)..").should().notDependOnEachOther().check(sluice);
  }

  @Test
  void protocolsOpenNoSockets() {
    noClasses()
        .that()
        .resideInAPackage("dev.sluice.protocol..")
        .should()
        .dependOnClassesThat()
        .haveNameMatching(
            "java\\.net\\.http\\..*|java\\.net\\.\\w*Socket|java\\.nio\\.channels\\.\\w*(Socket|Datagram)Channel")
        .check(sluice);
  }

  @ParameterizedTest
  @ValueSource(strings = {"transport", "crypto", "store", "step", "connector"})
  void providersKnowOnlyTheApi(String kind) {
    noClasses()
        .that()
        .resideInAPackage("dev.sluice." + kind + "..")
        .should()
        .dependOnClassesThat()
        .haveNameMatching("dev\\.sluice\\.(?!api\\.|kit\\.|" + kind + "\\.).*")
        .check(sluice);
    slices()
        .matching("dev.sluice." + kind + ".(*)..")
        .should()
        .notDependOnEachOther()
        .check(sluice);
  }

  @Test
  void namesMirrorEachOtherAndNothingInternalIsExported() throws IOException {
    assertThat(JARS).hasSizeGreaterThan(8);
    for (JarFile jar : JARS) {
      Attributes headers = jar.getManifest().getMainAttributes();
      String artifact =
          Path.of(jar.getName()).getFileName().toString().replaceAll("(-\\d.*)?\\.jar", "");
      assertThat(headers.getValue("Bundle-SymbolicName"))
          .isEqualTo("dev." + artifact.replace('-', '.'));
      assertThat(String.valueOf(headers.getValue("Export-Package")))
          .as(artifact)
          .doesNotContain("internal", "dev.sluice.kit");
    }
  }
}
