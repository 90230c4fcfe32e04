package dev.sluice.itests.shipping;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import aQute.bnd.osgi.Builder;
import aQute.bnd.osgi.Constants;
import dev.sluice.itests.support.Sluice;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.UnaryOperator;

/** Bundles as someone outside the project builds them, with bnd and nothing of ours. */
final class Outsider {
  private Outsider() {}

  /** Packs a package of these tests, and moves the whole jar into a folder. */
  static Path deploy(String name, String contents, Path folder) throws Exception {
    Path draft = folder.resolveSibling(name + ".part");
    try (var builder = new Builder()) {
      for (String entry : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
        if (entry.contains("sluice") || entry.startsWith(Sluice.ROOT.toString())) {
          builder.addClasspath(new File(entry));
        }
      }
      builder.setProperty(Constants.BUNDLE_SYMBOLICNAME, name);
      builder.setProperty(Constants.PRIVATEPACKAGE, contents);
      builder.setProperty(Constants.NOIMPORTJAVA, "true");
      builder.build().write(draft.toFile());
      assertThat(builder.getErrors()).isEmpty();
    }
    return Files.move(draft, Files.createDirectories(folder).resolve(name + ".jar"));
  }

  /** Deploys the unranked plug-ins while a console runs, and streams go to a local worker. */
  static void takesOver(Path deploy, Traffic traffic, UnaryOperator<String> shell)
      throws Exception {
    deploy("com.example.outsider", "com.example.outsider", deploy);
    await()
        .atMost(Duration.ofMinutes(1))
        .pollInSameThread()
        .pollInterval(Duration.ofMillis(300))
        .until(
            () -> shell.apply("outsider:calls").matches("(?s).*codec=.*crypto=.*http=.*quic=.*"));
    String plugins = shell.apply("sluice:plugins");
    for (String name : List.of("cbor", "SHA-256", "http", "quic")) {
      assertThat(plugins)
          .containsPattern(name + " +com\\.example\\.outsider +\\S+ +serves")
          .containsPattern(name + " +dev\\.sluice\\.\\S+ +\\S+ +shadowed");
    }
    assertThat(plugins).containsPattern("SHA-512 +dev\\.sluice\\.crypto\\.jdk +\\S+ +serves");
    String before = shell.apply("outsider:calls");
    traffic.awaitMore();
    String after = shell.apply("outsider:calls");
    assertThat(count(after, "codec")).isGreaterThan(count(before, "codec"));
    assertThat(count(after, "crypto")).isGreaterThan(count(before, "crypto"));
  }

  private static long count(String calls, String kind) {
    return Long.parseLong(calls.replaceFirst("(?s).*" + kind + "=(\\d+).*", "$1"));
  }
}
