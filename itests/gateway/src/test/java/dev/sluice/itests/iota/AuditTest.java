package dev.sluice.itests.iota;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.itests.support.Run;
import dev.sluice.itests.support.Sluice;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** An auditor who holds only a pre-shared key, and a folder that cannot be trusted. */
class AuditTest {
  Path folder;
  private Sluice sluice;
  private String channel;

  @AfterEach
  void stop() {
    sluice.close();
  }

  private Run run(String line) {
    return sluice.call(line.replace("CHANNEL", channel).split(" "));
  }

  private Run audit(String words) {
    return run("channel " + words + " CHANNEL --node kept --psk-file audit.psk");
  }

  private Set<Path> messages() throws IOException {
    try (Stream<Path> files = Files.walk(folder.resolve("kept"))) {
      return files.filter(Files::isRegularFile).collect(Collectors.toSet());
    }
  }

  @Test
  void damageAndAWithheldTailFailEveryWayOfReading() throws IOException {
    sluice = Sluice.shared();
    folder = sluice.folder();
    channel = "";
    channel = run("channel create --node kept --seed-file author").expectExit(0).output().strip();
    run("channel accept CHANNEL --branch books --psk-file audit.psk --node kept --seed-file author")
        .expectExit(0);
    String write = "pipe version iota:CHANNEL?node=kept&seed-file=author&branch=books";
    String read = "pipe iota:CHANNEL?node=kept&psk-file=audit.psk";
    Files.writeString(folder.resolve("version"), "old");
    run(write).expectExit(0);
    Set<Path> backup = messages();
    String early = audit("verify").expectExit(0).output().strip();
    Files.writeString(folder.resolve("version"), "new");
    run(write).expectExit(0);
    String head = audit("verify --head " + early).expectExit(0).output().strip();
    List<String> since = audit("read --from " + early).expectExit(0).output().lines().toList();
    assertThat(since).hasSize(3).anyMatch(line -> line.endsWith("masked: new"));

    String begin = since.get(0).substring(0, 24);
    Path packet =
        messages().stream()
            .filter(file -> file.getParent().endsWith(begin))
            .findAny()
            .orElseThrow();
    byte[] bytes = Files.readAllBytes(packet);
    bytes[bytes.length - 1] ^= 1;
    Files.write(packet, bytes);
    assertThat(audit("read").expectExit(1).messages()).contains(begin + " is damaged");
    assertThat(run(read + " copy").expectExit(1).messages()).contains(begin + " is damaged");
    assertThat(folder.resolve("copy")).doesNotExist();
    assertThat(run(read + "&all -").expectExit(1).output()).isEqualTo("old");
    assertThat(run(read + "&lenient -").expectExit(0).output()).isEqualTo("old");

    for (Path file : messages()) {
      if (!backup.contains(file)) {
        Files.delete(file);
      }
    }
    assertThat(audit("verify --head " + head).expectExit(1).messages()).contains("ends before");
    assertThat(audit("read --from " + head).expectExit(1).messages()).contains("ends before");
    assertThat(run(write).expectExit(1).messages()).contains("has lost");

    Files.writeString(folder.resolve("audit.psk"), "a wrong key");
    assertThat(audit("verify").expectExit(3).messages()).contains("3 packets could not be read");
  }
}
