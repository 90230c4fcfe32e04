package dev.sluice.itests.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.itests.support.Run;
import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("interop")
class RunTest extends Workplace {
  /** Says that it has begun, and holds its stream until the file "go" exists. */
  private static final String GATE =
      "'exec:touch began; until [ -e go ]; do sleep 0.05; done; cat'";

  private static String route(String steps, String to) {
    return "routes:\n  r:\n    from: file:in/?settle=0s\n    steps: [%s]\n    to: %s\n"
        .formatted(steps, to);
  }

  @Test
  void savedFileAppliesToNewStreamsWholeOrNotAtAll() throws IOException {
    Run gateway = start(route(GATE, "old/"));
    put("in/first", "first");
    take(gateway, "began");

    put("g.yaml", route("'exec:tr a-z A-Z'", "[new/, copy/]"));
    gateway.awaitMessage("applied g.yaml");
    put("in/second", "second");
    assertThat(take(gateway, "new/second"))
        .isEqualTo("SECOND")
        .isEqualTo(take(gateway, "copy/second"));
    put("go", "");
    assertThat(take(gateway, "old/first")).isEqualTo("first");

    try (var taken = new DatagramSocket(0, InetAddress.getLoopbackAddress())) {
      String service =
          "services:\n  pipestream: {listen: '127.0.0.1:%d'}\n".formatted(taken.getLocalPort());
      put("g.yaml", route("", "refused/") + service);
      gateway.awaitMessage("was not applied");
    }
    assertThat(gateway.messages()).contains("g.yaml:7: service \"pipestream\"", "in use");
    put("in/third", "third");
    assertThat(take(gateway, "new/third")).isEqualTo("THIRD");
    assertThat(sluice.run("status", "--json").expectExit(0).output())
        .contains("\"to\":[\"new/\",\"copy/\"]", "\"completed\":3", "was not applied");
    assertThat(names("new")).containsExactly("second", "third");
  }

  /** SQLite's driver runs {@code uname} as it loads, and ignores an interrupt meanwhile. */
  @ParameterizedTest
  @ValueSource(strings = {"run g.yaml", "pipe - split:lines text index:i"})
  void sigtermWhileSqliteLoadsIsNotLost(String command) throws IOException {
    put(
        "g.yaml",
        "services: {pimp: {listen: '127.0.0.1:0', store: 'sqlite:', token: %s}}"
            .formatted("t".repeat(32)));
    Path uname = put("bin/uname", "#!/bin/sh\nkill -TERM $PPID\nsleep 1\n");
    Files.setPosixFilePermissions(uname, PosixFilePermissions.fromString("rwx------"));
    sluice.env("PATH", uname.getParent() + ":" + System.getenv("PATH"));

    assertThat(sluice.start(command.split(" ", -1)).expectExit(1).messages())
        .contains("interrupted");
  }

  @Test
  void operatorCancelsAStreamAndSigtermDrainsTheRest() throws IOException {
    Run gateway = start(route(GATE, "out/"));
    put("in/unwanted", "a");
    take(gateway, "began");
    assertThat(sluice.run("shell", "streams").output()).containsPattern("1 +r +unwanted");
    sluice.run("shell", "cancel", "1").expectExit(0);
    assertThat(take(gateway, "in/failed/unwanted")).isEqualTo("a");
    assertThat(take(gateway, "in/failed/unwanted.reason.txt"))
        .contains("cancelled by the operator");

    Files.delete(folder.resolve("began"));
    put("in/wanted", "b");
    take(gateway, "began");
    gateway.signal("TERM").awaitMessage("finishing");
    put("go", "");
    gateway.expectExit(0);
    assertThat(names("out")).containsExactly("wanted");
    assertThat(names("in/done")).containsExactly("wanted");
    assertThat(sluice.run("status").expectExit(1).messages()).contains("no gateway is running");
  }

  @Test
  void signalThatAlsoEndsTheCommandsLeavesTheFileForTheNextStart() throws IOException {
    Run gateway =
        start(
            """
            routes:
              r:
                from: in/
                steps: ["split:lines,lines=1", "exec:if [ $SLUICE_PART = 2 ]; then kill $PPID $$; fi; cat", join]
                policy: lenient
                to: out/
            """);
    put("in/a", "1\n2\n3\n");
    assertThat(gateway.expectExit(0).messages()).contains("while Sluice was stopping");
    assertThat(names("out")).isEmpty();
    assertThat(folder.resolve("in/a")).hasContent("1\n2\n3\n");
  }

  @Test
  void afterKillNineEachFileIsInTheOutputOnceAndWhole() throws IOException {
    var all = new TreeMap<String, String>();
    for (int i = 100; i < 200; i++) {
      all.put("f" + i, ("line of " + i + "\n").repeat(5000));
      put("in/f" + i, all.get("f" + i));
    }
    // From the middle on, a stream hangs half written.
    String step =
        "'exec:case $SLUICE_STREAM_NAME in f1[5-9]*) dd bs=1000 count=9; until [ -e go ]; do sleep 0.2; done;; esac; cat'";
    Run killed = start(route(step, "out/"));
    killed.awaitThat(() -> names("in/done").size() >= 45 && names("out").get(0).endsWith(".part"));
    killed.kill();
    assertThat(names("out")).anyMatch(name -> name.endsWith(".part")).doesNotContain("f199");

    put("go", "");
    Run gateway = start(route(step, "out/"));
    gateway.awaitThat(() -> names("in/done").size() == all.size());
    assertThat(names("out")).containsExactlyElementsOf(all.keySet()).isEqualTo(names("in/done"));
    all.forEach((name, text) -> assertThat(folder.resolve("out/" + name)).hasContent(text));
    assertThat(names("home/data/gateways")).hasSize(1);
  }

  @Test
  void secretsReachNeitherLogNorStatusNorDisk() throws IOException {
    String secret = "open-sesame-0123456789abcdef";
    sluice.env("SECRET", secret);
    String service = "services:\n  pimp: {listen: '127.0.0.1:0', token: '${SECRET}'}\n";
    Run gateway = start(route("'exec:cat # ${SECRET}'", "out/") + service);
    put("g.yaml", route("'gzip,level=${SECRET}'", "out/"));
    gateway.awaitMessage("level cannot be \"${SECRET}\"");

    assertThat(sluice.run("status").output()).contains(gateway.address()).doesNotContain(secret);
    assertThat(gateway.messages()).doesNotContain(secret);
    try (Stream<Path> files = Files.walk(sluice.home())) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        assertThat(new String(Files.readAllBytes(file), UTF_8)).doesNotContain(secret);
      }
    }
    assertThat(Files.getPosixFilePermissions(sluice.home().resolve("data/gateways")))
        .isEqualTo(PosixFilePermissions.fromString("rwx------"));
  }

  @Test
  void starterFileIsValidAndAMistakeInItIsNamedWithItsLine() throws IOException {
    sluice.run("init").expectExit(0);
    sluice.run("check", "sluice.yaml").expectExit(0);
    put(
        "bad.yaml",
        "routes:\n  a:\n    from: in/\n    step: [gzip]\n    to: out/\n  b:\n    from: in2/\n    steps:\n      - gzip\n      - gunzpi\n    to: out/\n");
    assertThat(sluice.run("check", "bad.yaml").expectExit(2).messages())
        .contains(
            "bad.yaml:4: route \"a\": unknown key \"step\"; did you mean \"steps\"?",
            "bad.yaml:10: route \"b\": step \"gunzpi\" is not installed; did you mean \"gunzip\"?");
    assertThat(names(".")).doesNotContain("inbox", "in", "out");
  }

  @Test
  void statusAfterARestartEndsWithTheFailuresAndWhatBecameOfThem() throws IOException {
    sluice.env("TZ", "Asia/Tokyo");
    for (int i = 0; i < 52; i++) {
      put("in/bad" + i, "no gzip");
    }
    Run first = start(route("gunzip", "out/"));
    first.awaitThat(() -> names("in/failed").size() == 2 * 52);
    put("in/fix", "no gzip");
    take(first, "in/failed/fix");
    first.signal("TERM").expectExit(0);
    Run second = start(route("", "out/"));
    put("in/fix", "plain");
    second.awaitThat(
        () -> sluice.run("status").output().contains("; this name went through later, at "));

    String failedAt = sluice.run("history", "--failed", "fix").output().substring(0, 19);
    assertThat(sluice.run("status").output())
        .startsWith("KIND")
        .containsPattern("since the start, at \\d{4}-")
        .containsPattern(failedAt + " +r +fix .*went through later")
        .endsWith("and 3 more\n");
  }

  @Test
  void statusAfterARestartTellsOfStreamsThatLostParts() throws IOException {
    String lenient =
        """
        routes:
          r: {from: in/, steps: ["split:lines,lines=1", "exec:grep good", join], policy: lenient, to: out/}
        """;
    put("in/a", "good\nbad\n");
    Run first = start(lenient);
    take(first, "in/done/a");
    first.signal("TERM").expectExit(0);
    start(lenient);

    assertThat(sluice.call("status").output())
        .contains("Warning: parts are missing from 1 of the earlier streams");
  }

  @Test
  void historyTakesANameAfterTwoDashesAndATimeOfDay() throws IOException {
    Run gateway = start(route("", "out/"));
    put("in/-dash", "a");
    gateway.awaitThat(() -> sluice.run("history", "--", "-dash").output().contains("out/-dash"));
    sluice.env("TZ", "UTC");
    String soon = LocalTime.now(ZoneOffset.UTC).plusHours(1).toString().substring(0, 5);
    assertThat(sluice.run("history", "--since", soon, "--", "-dash").output()).contains("-dash");
    assertThat(sluice.run("history", "--since", "yesterday").expectExit(2).messages())
        .contains("12h", "06:00", "2026-12-24 18:00");
  }

  @Test
  void historyThatIsAPlainFileSaysSo() throws IOException {
    put("home/data/history", "");
    assertThat(sluice.run("history").expectExit(1).messages()).contains("history: not a folder");
  }
}
