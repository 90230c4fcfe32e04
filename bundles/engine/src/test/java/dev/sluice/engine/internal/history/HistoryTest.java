package dev.sluice.engine.internal.history;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.gateway.History;
import dev.sluice.api.gateway.History.Outcome;
import dev.sluice.engine.internal.history.Ending.Sample;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.Size;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HistoryTest {
  private static final Set<Outcome> ALL = Set.of(Outcome.values());
  private static final long LAST = Long.MAX_VALUE;

  @TempDir private Path folder;
  private volatile Instant now = Instant.now();

  private Archive open(long bytes) {
    return new Archive(folder, new Archive.Bounds(Duration.ofDays(30), bytes), () -> now);
  }

  private void add(Archive to, String name, Outcome outcome) {
    now = now.plusMillis(1);
    to.add(id -> new Ending(id, outcome, "r", name, "", 1, 2, 3, 1, Sample.NONE, Sample.NONE));
    to.flush();
  }

  private static History.Page find(
      Archive in, String text, Set<Outcome> outcomes, long before, int limit) throws IOException {
    var query = new History.Query(text, outcomes, Instant.MIN, Instant.MAX, before, limit);
    return in.search(query, (route, name) -> true);
  }

  private static List<String> names(Archive in) throws IOException {
    return find(in, "", ALL, LAST, 10_000).entries().stream().map(History.Entry::name).toList();
  }

  private List<Path> files() throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files.toList();
    }
  }

  @Property(seed = "31")
  void anyTextSurvivesItsLine(
      @ForAll @Size(3)
          List<@StringLength(max = 8) @Chars({'\\', '\t', '\n', '\r', 't', 'n', 'é'}) String> texts,
      @ForAll Outcome outcome) {
    var sample = new Sample(9, texts);
    var ending =
        new Ending(
            5, outcome, texts.get(0), texts.get(1), texts.get(2), 1, 2, 3, 4, sample, sample);
    String line = ending.line();
    assertThat(line.indexOf('\n')).isEqualTo(line.length() - 1);
    assertThat(Ending.Head.read(line.substring(0, line.length() - 1)).orElseThrow().whole())
        .isEqualTo(ending);
  }

  @Test
  void versionOneIsReadPastDamageAndATornEnd() throws IOException {
    now = Instant.parse("2026-12-25T00:00:00Z");
    Files.writeString(
        folder.resolve("a.tsv"),
        """
        sluice history 1
        1798156799000000\tPARTIAL\tr\ta.csv\t1 part is missing\t10\t8\t5\t2\t1\t1\tout/a.csv\t1\t1\tpart 2: bad
        not an entry
        1798156799500000\tDONE\tr\ttorn\t\t1""");
    Files.setLastModifiedTime(folder.resolve("a.tsv"), FileTime.from(now));
    Files.writeString(
        folder.resolve("later.tsv"), "sluice history 2\n1798156799000001\tDONE\tr\tb\t\n");
    List<History.Entry> entries = find(open(1 << 20), "", ALL, LAST, 9).entries();
    assertThat(entries).hasSize(1);
    assertThat(entries.get(0).asFields().asMap())
        .containsAllEntriesOf(
            Map.of(
                "time",
                "2026-12-24T23:59:59Z",
                "outcome",
                "partial",
                "bytesIn",
                10L,
                "bytesOut",
                8L,
                "millis",
                5L,
                "attempts",
                2L,
                "outputs",
                List.of("out/a.csv"),
                "missing",
                List.of("part 2: bad")));
  }

  @Test
  void entryIsInItsFileOnceAddingHasCompleted() throws IOException {
    open(1 << 20)
        .add(id -> new Ending(id, Outcome.DONE, "r", "a", "", 1, 2, 3, 1, Sample.NONE, Sample.NONE))
        .join();
    assertThat(names(open(1 << 20))).containsExactly("a");
  }

  @Test
  void pagesRunThroughAllGatewaysOfAHomeNewestFirst() throws IOException {
    List<Archive> gateways = List.of(open(1 << 20), open(1 << 20));
    for (int i = 0; i < 7; i++) {
      add(gateways.get(i % 2), "Cafe\u0301-" + i, i == 3 ? Outcome.DONE : Outcome.FAILED);
    }
    add(gateways.get(0), "tea", Outcome.FAILED);
    Set<Outcome> failed = Set.of(Outcome.FAILED);
    History.Page first = find(gateways.get(0), "CAFÉ", failed, LAST, 3);
    History.Page second = find(gateways.get(0), "CAFÉ", failed, first.entries().get(2).id(), 3);
    assertThat(Stream.of(first, second).flatMap(page -> page.entries().stream()))
        .extracting(entry -> entry.name().substring(6))
        .containsExactly("6", "5", "4", "2", "1", "0");
    assertThat(List.of(first.more(), second.more())).containsExactly(true, false);
    assertThat(second.counts()).isEqualTo(Map.of(Outcome.FAILED, 6L, Outcome.DONE, 1L));
  }

  @Test
  void onlyTheLatestFailureOfANameIsRetriedAndOnlyALaterSuccessIsTold() throws IOException {
    Archive history = open(1 << 20);
    Stream.of(Outcome.FAILED, Outcome.DONE, Outcome.FAILED, Outcome.CANCELLED)
        .forEach(outcome -> add(history, "a", outcome));
    List<History.Entry> entries = find(history, "", ALL, LAST, 9).entries();
    assertThat(entries)
        .extracting(History.Entry::canRetry)
        .containsExactly(true, false, false, false);
    assertThat(entries)
        .extracting(entry -> entry.doneLater().isPresent())
        .containsExactly(false, false, false, true);
  }

  @Test
  void laterSuccessDoesNotMakeUpForMissingParts() throws IOException {
    Archive history = open(1 << 20);
    Stream.of(Outcome.PARTIAL, Outcome.DONE).forEach(outcome -> add(history, "daily", outcome));
    assertThat(find(history, "", ALL, LAST, 9).entries())
        .hasSize(2)
        .allMatch(entry -> entry.doneLater().isEmpty());
  }

  @Test
  void oldestEntriesGoWhenTheRoomIsUsed() throws IOException {
    Archive history = open(16_000);
    for (int i = 0; i < 1000; i++) {
      add(history, "name" + i, Outcome.DONE);
    }
    assertThat(files().stream().mapToLong(file -> file.toFile().length()).sum())
        .isBetween(13_000L, 16_100L);
    assertThat(names(history)).startsWith("name999", "name998").doesNotContain("name0");
  }

  @Test
  void entriesGoWhenTheyAreTooOld() throws IOException {
    Archive history = open(1 << 20);
    add(history, "old", Outcome.DONE);
    List<Path> before = files();
    now = now.plus(Duration.ofDays(31));
    assertThat(names(history)).isEmpty();
    add(history, "new", Outcome.DONE);
    assertThat(files()).hasSize(1).doesNotContainAnyElementsOf(before);
  }

  @Test
  void historyThatCannotBeWrittenSaysSoAndCarriesOnLater() throws IOException {
    Files.delete(folder);
    Files.createFile(folder);
    Archive history = open(1 << 20);
    add(history, "lost", Outcome.DONE);
    assertThat(history.warning().orElseThrow())
        .startsWith("the history lacks 1 of the streams")
        .endsWith(folder + ": a file is in the way");
    Files.delete(folder);
    add(history, "kept", Outcome.DONE);
    assertThat(names(history)).containsExactly("kept");
  }
}
