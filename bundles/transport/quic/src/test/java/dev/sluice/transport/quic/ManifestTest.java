package dev.sluice.transport.quic;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.jar.Manifest;
import org.junit.jupiter.api.Test;

class ManifestTest {
  @Test
  void nettyWithoutTheFixesToItsTokensCannotBeWired() throws IOException {
    Path built =
        Path.of(System.getProperty("sluice.root"), "bundles/transport/quic/target/classes");
    try (InputStream in = Files.newInputStream(built.resolve("META-INF/MANIFEST.MF"))) {
      String imports = new Manifest(in).getMainAttributes().getValue("Import-Package");

      assertThat(imports.split(",(?=[a-z])"))
          .filteredOn(each -> each.startsWith("io.netty"))
          .isNotEmpty()
          .allMatch(each -> each.endsWith("version=\"[4.2.15,5)\""));
    }
  }
}
