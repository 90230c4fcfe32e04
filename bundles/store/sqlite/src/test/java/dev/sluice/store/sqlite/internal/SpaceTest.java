package dev.sluice.store.sqlite.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.store.Batch;
import dev.sluice.api.store.Store;
import dev.sluice.api.store.Store.Outcome;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.TreeMap;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SpaceTest {
  private static final Instant NOW = Instant.parse("2030-01-01T00:00:00Z");

  @TempDir Path folder;
  private final List<Database> connections = new ArrayList<>();
  private final TreeMap<String, ByteBuffer> model = new TreeMap<>();

  @AfterEach
  void close() {
    connections.forEach(Database::close);
  }

  /** A new connection knows only what is on disk, as after a kill. */
  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4})
  void connectionsAgreeWithAMapWhereverTheirRoundsAre(long seed) throws SQLException {
    var random = new Random(seed);
    Space[] spaces = {connect(), connect(), connect()};
    for (int step = 0; step < 150; step++) {
      int one = random.nextInt(spaces.length);
      switch (random.nextInt(12)) {
        case 0 -> spaces[one] = connect();
        case 1, 2 -> spaces[one].beginRound();
        case 3, 4 -> spaces[one].commit(List.of());
        case 5, 6 -> check(spaces[one], random);
        default -> change(spaces[one], random);
      }
    }
    spaces[0].beginRound();
    finishRound(spaces[0]);
    spaces[0].beginRound();
    finishRound(spaces[0]);

    check(spaces[1], random);
    assertThat(number("SELECT count(*) FROM entry WHERE expires > " + NOW.toEpochMilli()))
        .isEqualTo(model.size());
  }

  @Test
  void aGroupIsOneRowAndARoundLeavesNoValueInTheLog() throws SQLException {
    Space space = connect();
    space.commit(List.of(put("a"), put("b"), put("c").delete("a")));
    assertThat(number("SELECT count(*) FROM log")).isEqualTo(1);
    assertThat(number("SELECT count(*) FROM entry")).isZero();

    space.beginRound();
    finishRound(space);
    assertThat(number("SELECT count(*) FROM entry")).isEqualTo(2);
    assertThat(number("SELECT sum(length(changes)) FROM log")).isLessThan(20);
    space.beginRound();
    assertThat(space.isInRound()).isFalse();
  }

  @Test
  void aTransactionThatFailsLeavesNothingInMemory() throws SQLException {
    Space space = connect();
    space.commit(List.of(put("kept")));
    Database other = connections.get(0);
    other.update("CREATE TRIGGER full BEFORE INSERT ON log BEGIN SELECT raise(ABORT, 'full'); END");
    assertThatThrownBy(() -> space.commit(List.of(put("lost").delete("kept"))))
        .hasMessageContaining("full");
    other.update("DROP TRIGGER full");

    Batch asBefore = put("next").expectAbsent("lost").expect("kept", new byte[1]);
    assertThat(space.commit(List.of(asBefore))).containsExactly(Outcome.COMMITTED);
  }

  private void change(Space space, Random random) throws SQLException {
    var batch = new Batch();
    var after = new TreeMap<>(model);
    for (int left = random.nextInt(300); left >= 0; left--) {
      String key = key(random);
      int kind = random.nextInt(400);
      if (kind == 0) {
        String prefix = key.substring(0, 1 + random.nextInt(key.length()));
        batch.deleteAll(prefix);
        after.keySet().removeIf(other -> other.startsWith(prefix));
      } else if (kind < 30) {
        batch.delete(key);
        after.remove(key);
      } else if (kind < 50) {
        batch.put(key, new byte[1], NOW);
        after.remove(key);
      } else {
        var value = new byte[kind < 60 ? 3000 : random.nextInt(8)];
        random.nextBytes(value);
        batch.put(key, value, Batch.NEVER);
        after.put(key, ByteBuffer.wrap(value));
      }
    }
    String expected = key(random);
    Outcome outcome = Outcome.COMMITTED;
    if (random.nextInt(15) == 0 && !after.isEmpty()) {
      batch.quota(0);
      outcome = Outcome.FULL;
    } else if (random.nextInt(4) == 0) {
      batch.expectAbsent(expected);
      outcome = model.containsKey(expected) ? Outcome.CONFLICT : outcome;
    }
    assertThat(space.commit(List.of(batch))).containsExactly(outcome);
    if (outcome == Outcome.COMMITTED) {
      model.clear();
      model.putAll(after);
    }
  }

  private void check(Space space, Random random) throws SQLException {
    String key = key(random);
    var listed = new ArrayList<Store.Entry>();
    space.snapshot(
        () -> {
          assertThat(space.get(key).map(ByteBuffer::wrap))
              .isEqualTo(Optional.ofNullable(model.get(key)));
          for (Optional<String> from = Optional.of(""); from.isPresent(); ) {
            Store.Page page = space.list("", from.get(), 1 + random.nextInt(200), 10_000);
            listed.addAll(page.entries());
            from = page.next();
          }
        });
    assertThat(listed)
        .isEqualTo(
            model.entrySet().stream()
                .map(entry -> new Store.Entry(entry.getKey(), entry.getValue()))
                .toList());
  }

  /** Some keys begin with others. */
  private static String key(Random random) {
    return Integer.toString(random.nextInt(1500), 12).replace('a', ' ').replace('b', '~');
  }

  private static Batch put(String key) {
    return new Batch().put(key, new byte[1], Batch.NEVER);
  }

  private static void finishRound(Space space) throws SQLException {
    while (space.isInRound()) {
      space.commit(List.of());
    }
  }

  private long number(String sql) throws SQLException {
    return connections.get(0).number(sql);
  }

  private Space connect() throws SQLException {
    var database = new Database(folder.resolve("store.db"));
    connections.add(database);
    return new Space(database, "a", Schema.install(database), Clock.fixed(NOW, ZoneOffset.UTC));
  }
}
