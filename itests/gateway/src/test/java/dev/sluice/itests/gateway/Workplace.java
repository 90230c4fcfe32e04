package dev.sluice.itests.gateway;

import dev.sluice.itests.support.Run;
import dev.sluice.itests.support.Sluice;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;

/** A scratch folder with a gateway file, and the commands that run in it. */
abstract class Workplace {
  static final Path EXAMPLE = example();

  Path folder;
  Sluice sluice;

  @BeforeEach
  void open() {
    sluice = Sluice.shared();
    folder = sluice.folder();
  }

  @AfterEach
  void close() {
    sluice.close();
  }

  Run start(String yaml) throws IOException {
    put("g.yaml", yaml);
    return sluice.start("run", "g.yaml").awaitMessage("gateway ready");
  }

  /** The same, in a JVM that has run others. */
  Run begin(String yaml) throws IOException {
    put("g.yaml", yaml);
    return sluice.begin("run", "g.yaml").awaitMessage("gateway ready");
  }

  Path put(String name, String text) throws IOException {
    Path file = folder.resolve(name);
    Files.createDirectories(file.getParent());
    return Files.writeString(file, text);
  }

  /** Waits for a file, and reads it. */
  String take(Run gateway, String name) throws IOException {
    gateway.awaitThat(() -> Files.exists(folder.resolve(name)));
    return Files.readString(folder.resolve(name));
  }

  /** With the hidden ones. */
  List<String> names(String subfolder) {
    String[] names = folder.resolve(subfolder).toFile().list();
    return names == null ? List.of() : Stream.of(names).sorted().toList();
  }

  private static Path example() {
    File[] jars =
        Sluice.ROOT
            .resolve("runtime/examples/plugin/target")
            .toFile()
            .listFiles((in, name) -> name.endsWith(".jar"));
    return jars[0].toPath();
  }
}
