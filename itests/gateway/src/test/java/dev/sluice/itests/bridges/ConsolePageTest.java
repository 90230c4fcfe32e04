package dev.sluice.itests.bridges;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.itests.support.Ports;
import dev.sluice.itests.support.Run;
import dev.sluice.itests.support.Sluice;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;

/**
 * A night and the morning after, seen in Chromium. The tests share one page and go in order. What
 * each does and expects on the page is a scene of {@code console.js}.
 */
@Tag("interop")
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class ConsolePageTest {
  private static final String GATEWAY =
      """
      services:
        console: {listen: "%s", token: open-sesame}
      routes:
        logs: {from: access/, steps: ["split:lines,size=16KiB", enrich, gzip, join], workers: ["%s"], to: archive/}
        unpack: {from: uploads/, steps: [gunzip], to: plain/}
        records: {from: orders/, steps: ["split:lines,lines=1", "exec:sh check.sh", join], policy: lenient, to: checked/}
        render: {from: scenes/, steps: ["exec:sh render.sh"], jobs: 3, to: frames/}
        notify: {from: invoices/, to: "webhook://%s/in?tls=false&retries=0"}
        scans: {from: scans/, steps: [ocr], to: text/}
      """;

  @TempDir static Path folder;
  private static Sluice sluice;
  private static Run gateway;
  private static Run browser;

  @BeforeAll
  static void passTheNight() throws IOException {
    sluice = new Sluice(folder);
    String console = Ports.freeTcp();
    browser =
        sluice.shell(
            "exec node '%1$s/src/test/js/bridges/console.js' http://%2$s/ open-sesame '%1$s/target'"
                .formatted(Sluice.ROOT.resolve("itests/gateway"), console));
    String worker = sluice.worker("--step", "enrich=sleep 0.$((4 + $$ % 5)); cat").address();
    write("gateway.yaml", GATEWAY.formatted(console, worker, Ports.freeTcp()));
    write("check.sh", "grep -v '[05]$' || { echo no such customer >&2; exit 1; }");
    write("render.sh", "cat; until [ -e \"released/$SLUICE_STREAM_NAME\" ]; do sleep 0.2; done");
    Files.createDirectories(folder.resolve("released"));

    write(
        "orders/orders.txt",
        IntStream.range(0, 50).mapToObj(i -> i + "\n").collect(Collectors.joining()));
    write("uploads/<img src=x onerror=alert(1)>.gz", "not gzip");
    for (int i = 0; i < 59; i++) {
      write("uploads/bad-" + i + ".gz", "not gzip");
    }
    for (int i = 0; i < 30; i++) {
      try (var good =
          new GZIPOutputStream(
              Files.newOutputStream(folder.resolve("uploads/good-" + i + ".gz")))) {
        good.write('x');
      }
    }
    gateway = sluice.start("run", "gateway.yaml").awaitMessage("ready");
    gateway.awaitThat(ConsolePageTest::allFilesAreTaken);
  }

  @AfterAll
  static void stop() {
    try {
      browser.finish();
    } finally {
      sluice.close();
    }
  }

  private static boolean allFilesAreTaken() throws IOException {
    try (Stream<Path> files = Files.list(folder.resolve("uploads"))) {
      return files.noneMatch(file -> file.toString().endsWith(".gz"))
          && Files.exists(folder.resolve("orders/done/orders.txt"));
    }
  }

  private static void write(String name, String text) throws IOException {
    Path file = folder.resolve(name);
    Files.createDirectories(file.getParent());
    Files.writeString(file, text);
  }

  private static void play(String scene) throws IOException {
    int before = browser.output().length();
    browser.stdin().write((scene + "\n").getBytes(UTF_8));
    browser.stdin().flush();
    browser.awaitThat(() -> browser.output().length() > before && browser.output().endsWith("\n"));
    assertThat(browser.output().substring(before)).isEqualTo(scene + ": ok\n");
  }

  @Test
  @Order(1)
  void pageOpensWithTheTokenAndSaysSinceWhenItsRoutesCount() throws IOException {
    play("login");
  }

  @Test
  @Order(2)
  void deadGatewayIsPlainEvenWhenScrolledDown() throws IOException {
    gateway.kill();
    play("dead");
  }

  @Test
  @Order(3)
  void morningAfterAKillNamesEveryFileWithItsDate() throws IOException {
    gateway = sluice.start("run", "gateway.yaml").awaitMessage("ready");
    play("morning");
  }

  @Test
  @Order(4)
  void historyIsSearchedByNameAndLocalTimeAndKeepsMarkupAsText() throws IOException {
    play("search");
  }

  @Test
  @Order(5)
  void pageLeftOpenDoesNotAskForTheHistory() throws IOException {
    play("quiet");
  }

  @Test
  @Order(6)
  void doubleClickRetriesAFileFromBeforeTheKillOnce() throws IOException {
    play("retry");
    assertThat(folder.resolve("plain/bad-58")).hasContent("mended");
  }

  @Test
  @Order(7)
  void refusalIsToldWhereTheUserLooks() throws IOException {
    play("refusal");
  }

  @Test
  @Order(8)
  void bundlesAndVersionsAreInPlainSight() throws IOException {
    play("bundles");
  }

  @Test
  @Order(9)
  void unfinishedAndQueuedWorkShowsAsSuchAndOldMessagesGo() throws IOException {
    write("access/access.log", "GET /index.html 200\n".repeat(400_000));
    write("invoices/invoice.xml", "<invoice/>");
    for (int i = 10; i < 30; i++) {
      write("scenes/scene-" + i, "a teapot");
    }
    play("work");
  }

  @Test
  @Order(10)
  void cancelHitsItsOwnStreamWhenARowAboveEnds() throws IOException {
    play("cancel");
  }

  @Test
  @Order(11)
  void rowThatMovesKeepsTheFocusAndIgnoresAStrayPress() throws IOException {
    play("focus");
  }

  @Test
  @Order(12)
  void routesSayThatTheyDrain() throws IOException {
    gateway.signal("TERM");
    play("drain");
  }
}
