package dev.sluice.store.sqlite.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.sluice.api.store.Batch;
import dev.sluice.api.store.Store;
import dev.sluice.api.store.Store.Outcome;
import dev.sluice.api.store.StoreUnavailableException;
import dev.sluice.api.stream.Async;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.SQLException;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SqliteStoreTest {
  private static final Instant START = Instant.parse("2030-01-01T00:00:00Z");
  private static final byte[] VALUE = {1, 2, 3};

  @TempDir Path folder;
  private final List<Store> opened = new CopyOnWriteArrayList<>();

  private Path file() {
    return folder.resolve("a folder?/store.db");
  }

  private Store open(String space, Instant now) throws IOException {
    Store store = SqliteStore.open(file(), space, Clock.fixed(now, ZoneOffset.UTC));
    opened.add(store);
    return store;
  }

  private static Batch put(String key) {
    return new Batch().put(key, VALUE, Batch.NEVER);
  }

  @AfterEach
  void close() {
    opened.forEach(Store::close);
  }

  @Test
  void valuesOutliveTheStoreAndStayInTheirSpace() throws IOException {
    Store first = open("a", START);
    first.commit(put("key").put("empty", new byte[0], Batch.NEVER)).join();
    first.close();

    assertThat(open("a", START).get("key").join()).contains(VALUE);
    assertThat(open("a", START).get("empty").join()).contains(new byte[0]);
    assertThat(open("b", START).get("key").join()).isEmpty();
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file())))
        .isEqualTo("rw-------");
    assertThatThrownBy(first.get("key")::join).hasCauseInstanceOf(StoreUnavailableException.class);
    assertThatThrownBy(first.commit(put("key"))::join).hasMessageContaining("closed");
  }

  @Test
  void exactlyOneOfFiftyWinsAcrossStoresOpenedAtOnce() {
    List<CompletableFuture<Store>> opening =
        IntStream.range(0, 5).mapToObj(i -> Async.blocking(() -> open("claims", START))).toList();
    List<Store> stores = opening.stream().map(CompletableFuture::join).toList();
    stores.get(0).commit(put("claim")).join();

    List<CompletableFuture<Outcome>> redemptions =
        IntStream.range(0, 50)
            .mapToObj(
                i -> stores.get(i % 5).commit(new Batch().expect("claim", VALUE).delete("claim")))
            .toList();

    assertThat(redemptions.stream().map(CompletableFuture::join))
        .containsOnlyOnce(Outcome.COMMITTED);
  }

  @Test
  void refusedBatchChangesNothing() throws IOException {
    Store store = open("a", START);
    assertThat(store.commit(put("k1").quota(10)).join()).isEqualTo(Outcome.COMMITTED);
    assertThat(store.commit(put("k1").quota(5)).join()).isEqualTo(Outcome.COMMITTED);
    assertThat(store.commit(put("k2").expectAbsent("k1")).join()).isEqualTo(Outcome.CONFLICT);
    assertThat(store.commit(put("k2").put("k3", VALUE, Batch.NEVER).quota(10)).join())
        .isEqualTo(Outcome.FULL);
    assertThat(store.list("", "", 10, 100).join().entries()).hasSize(1);
    assertThat(store.commit(put("j1").deleteAll("k").quota(5)).join()).isEqualTo(Outcome.COMMITTED);
  }

  @Test
  void listsAPrefixInOrderInBoundedPages() throws IOException {
    Store store = open("a", START);
    Stream.of("b/3", "a/1", "b/1", "b/~", "b0", "b/2")
        .forEach(key -> store.commit(put(key)).join());

    Store.Page byCount = store.list("b/", "", 2, 100).join();
    assertThat(byCount.entries()).map(Store.Entry::key).containsExactly("b/1", "b/2");
    Store.Page bySize = store.list("b/", byCount.next().orElseThrow(), 10, 1).join();
    assertThat(bySize.entries()).map(Store.Entry::key).containsExactly("b/3");
    Store.Page last = store.list("b/", bySize.next().orElseThrow(), 1, 100).join();
    assertThat(last.entries()).containsExactly(new Store.Entry("b/~", ByteBuffer.wrap(VALUE)));
    assertThat(last.next()).isEmpty();
  }

  @Test
  void expiredValueIsAbsentAndThenErased() throws IOException {
    Store before = open("a", START);
    before.commit(new Batch().put("nonce", VALUE, START.plusSeconds(5))).join();
    assertThat(before.get("nonce").join()).isPresent();

    Store after = open("a", START.plusSeconds(5));
    assertThat(after.get("nonce").join()).isEmpty();
    await().until(() -> before.get("nonce").join().isEmpty());
    assertThat(after.commit(put("nonce").expectAbsent("nonce").quota(8)).join())
        .isEqualTo(Outcome.COMMITTED);
  }

  @Test
  void versionOneGetsItsLogOnceNoOlderSluiceHasItOpen() throws IOException, SQLException {
    open("a", START).close();
    try (var older = new Database(file())) {
      older.update("DROP TABLE log");
      older.update("PRAGMA user_version = 1");
      Store beside = open("a", START);
      beside.commit(put("shared")).join();
      beside.close();
      assertThat(older.number("SELECT count(*) FROM entry")).isEqualTo(1);
      assertThat(older.number("PRAGMA user_version")).isEqualTo(1);
    }

    assertThat(open("a", START).get("shared").join()).contains(VALUE);
    try (var database = new Database(file())) {
      assertThat(database.number("PRAGMA user_version")).isEqualTo(2);
    }
  }

  @Test
  void newerSchemaAndForeignFilesAreRefused() throws IOException, SQLException {
    open("a", START).close();
    try (var database = new Database(file())) {
      database.update("PRAGMA user_version = 3");
      assertThatThrownBy(() -> open("a", START)).hasMessageContaining("version 3");
      database.update("PRAGMA user_version = 0");
      assertThatThrownBy(() -> open("a", START)).hasMessageContaining("another program");
    }
    Files.writeString(file(), "not a database ".repeat(100));
    assertThatThrownBy(() -> open("a", START)).hasMessageContaining("not a database");
  }
}
