package dev.sluice.itests.promises;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.itests.support.Ports;
import dev.sluice.itests.support.Run;
import dev.sluice.itests.support.Sluice;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** Opens a copy of what a release stored, as a user would after an upgrade. */
@ParameterizedClass
@MethodSource("dev.sluice.itests.promises.Releases#all")
class StoredDataTest {
  private static final String JOB = "6f1f0c1e-5a4b-4c3d-8e2f-0a1b2c3d4e5f";

  private static String worker;
  private static String pimp;
  private static String node;

  @Parameter Path release;
  private Path folder;
  private Sluice sluice;

  /** The same for all tests, whose commands can then share their JVMs. */
  @BeforeAll
  static void choosePorts() throws IOException {
    worker = Ports.freeUdp();
    pimp = Ports.freeTcp();
    node = Ports.freeTcp();
  }

  @BeforeEach
  void copyWhatWasStored() throws IOException {
    sluice =
        Sluice.shared()
            .env("PIMP_TOKEN", "a-token-that-is-only-for-tests")
            .env("STORE", "sqlite:")
            .env("WORKER", worker)
            .env("PIMP", pimp)
            .env("IOTA", node);
    folder = sluice.folder();
    Releases.copy(release.resolve("stored"), folder);
  }

  @AfterEach
  void stop() {
    sluice.close();
  }

  @Test
  void aGatewayRunsOnItsFileItsKeysAndItsSqliteStore() throws IOException {
    serveFrom("sqlite");
  }

  @Test
  @Tag("interop")
  void aGatewayRunsOnItsRedisLayout() throws IOException {
    String redis = Ports.freeTcp();
    Run server =
        sluice.shell(
            "exec redis-server --bind 127.0.0.1 --save '' --dbfilename redis.rdb --port "
                + redis.replaceAll(".*:", ""));
    server.awaitThat(() -> server.output().contains("Ready to accept"));

    sluice.env("STORE", "redis://" + redis);
    serveFrom("redis");
  }

  @Test
  void writersGoOnFromTheirStateAndAReaderFromItsBookmark() throws IOException {
    for (String mode : List.of("multi-branch", "single-branch")) {
      String channel = text(mode + ".channel");
      String asAuthor = " --node messages --seed-file " + mode + ".seed";

      // Only the Author's state holds the pre-shared key, which a new Keyload needs.
      run("channel rekey " + channel + asAuthor);
      run("channel publish " + channel + " --masked third --node messages --seed-file alice.seed");

      String source = "pipe iota:" + channel + "?node=messages&all&seed-file=";
      assertThat(run(source + "alice.seed&bookmark=" + mode + ".bookmark -"))
          .isEqualTo("secondthird");
      // The Author wrote "first" and Alice the rest, and separate branches have no common order.
      assertThat(run(source + "sqlite.seed&psk-file=shared.psk -"))
          .isIn(
              mode.equals("single-branch")
                  ? List.of("firstsecondthird")
                  : List.of("firstsecondthird", "secondfirstthird", "secondthirdfirst"));
    }
  }

  @Test
  void anIndexIsSearchedAndAddedTo() throws IOException {
    assertThat(run("search index creme")).contains("menu.txt", "brûlée is served at the mill");

    Files.writeString(folder.resolve("weir.txt"), "A weir has no keeper.");
    run("pipe weir.txt index:index");

    assertThat(run("search index keeper")).contains("lock.txt", "weir.txt").hasLineCount(2);
  }

  private void serveFrom(String name) throws IOException {
    Files.writeString(Files.createDirectories(folder.resolve("inbox")).resolve("a.txt"), "a\n");
    Files.createFile(folder.resolve("approved"));
    Run gateway = sluice.begin("run", "gateway.yaml").awaitMessage("gateway ready");

    String claim = run("claims list --worker " + worker).split("\t", 2)[0];
    assertThat(run("claims redeem " + claim + " - --worker " + worker)).isEqualTo("b\n");
    assertThat(run("pipe pimp://" + pimp + "/" + JOB + " -")).isEqualTo("a finished job");
    assertThat(
            run(
                "channel read %s --node http://%s --seed-file %s.seed"
                    .formatted(text(name + ".channel"), node, name)))
        .contains("public: kept by a node");
    gateway.awaitThat(() -> Files.exists(folder.resolve("shouted/a.txt")));
    assertThat(text("shouted/a.txt")).isEqualTo("A");
    for (Path key : Releases.filesIn(release.resolve("stored/home/keys")).toList()) {
      assertThat(sluice.home().resolve("keys").resolve(key.getFileName()))
          .hasSameBinaryContentAs(key);
    }
  }

  private String run(String line) {
    return sluice.call(line.split(" ")).expectExit(0).output();
  }

  private String text(String file) throws IOException {
    return Files.readString(folder.resolve(file)).strip();
  }
}
