package dev.sluice.protocol.pimp.internal.buffer;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.plugin.Home;
import dev.sluice.api.store.Store;
import dev.sluice.codec.json.JsonCodec;
import dev.sluice.protocol.pimp.internal.wire.Envelope;
import dev.sluice.protocol.pimp.internal.wire.JobMetadata;
import dev.sluice.protocol.pimp.internal.wire.Wire;
import dev.sluice.store.sqlite.SqliteStores;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LifetimeTest {
  private static final long TTL = 300_000;

  private final Wire wire = new Wire(JsonCodec::new);
  private final UUID id = UUID.randomUUID();
  private final Instant start = Instant.now();
  private Store store;

  @BeforeEach
  void open(@TempDir Path folder) throws IOException {
    store = new SqliteStores(new Home(folder)).open(Endpoint.parse("sqlite:", folder), "pimp");
  }

  @AfterEach
  void close() {
    store.close();
  }

  private Clock clock(long seconds) {
    return Clock.fixed(start.plusSeconds(seconds), ZoneOffset.UTC);
  }

  private Jobs at(long seconds) {
    return new Jobs(store, wire, clock(seconds), Long.MAX_VALUE, new Arrivals());
  }

  private void create(Terms.Life life) {
    at(0).create(id, new Terms("w", "", TTL, 1000, 1000, life)).join();
  }

  private void write(long seconds, int index, boolean done) {
    String value = index == 0 ? wire.value(JobMetadata.UNKNOWN) : "AAAA";
    at(seconds).write(id, record(), List.of(new Envelope(id, index, value, done, null, 0))).join();
  }

  private JobRecord record() {
    return at(0).find(id).join().orElseThrow();
  }

  private JobRecord.State sweep(long seconds) {
    new Janitor(store, at(seconds), clock(seconds)).sweep().join();
    return record().state(clock(seconds).millis());
  }

  private List<Store.Entry> entries(String prefix) {
    return store.list(prefix, prefix, 1000, 1 << 20).join().entries();
  }

  @ParameterizedTest
  @ValueSource(strings = {"SLIDING", "RUN"})
  void jobLivesWhileItIsWrittenAndIsErasedOneTtlAfterItsEnd(Terms.Life life) {
    create(life);
    for (int i = 0; i < 20; i++) {
      write(40L * i, i, false);
      assertThat(sweep(40L * i + 39)).isEqualTo(JobRecord.State.ACTIVE);
    }
    write(800, 20, true);
    assertThat(sweep(1099)).isEqualTo(JobRecord.State.COMPLETED);
    assertThat(entries("chunk/")).hasSize(21);
    assertThat(sweep(1100)).isEqualTo(JobRecord.State.EXPIRED);
    assertThat(entries("chunk/")).isEmpty();
    assertThat(entries("due/")).isEmpty();
  }

  @Test
  void jobThatItsSenderLeftIsErased() {
    create(Terms.Life.SLIDING);
    write(100, 0, false);
    assertThat(sweep(399)).isEqualTo(JobRecord.State.ACTIVE);
    assertThat(sweep(400)).isEqualTo(JobRecord.State.EXPIRED);
    assertThat(entries("chunk/")).isEmpty();
  }

  @Test
  void runWhoseGatewayIsGoneFailsAndKeepsItsChunks() {
    create(Terms.Life.RUN);
    write(0, 0, false);
    assertThat(sweep(45)).isEqualTo(JobRecord.State.FAILED);
    assertThat(entries("chunk/")).hasSize(2);
    assertThat(sweep(345)).isEqualTo(JobRecord.State.EXPIRED);
    assertThat(entries("due/")).isEmpty();
  }

  @Test
  void jobOfTheDraftStaysInFormatOneUntilItIsStopped() {
    create(Terms.Life.FIXED);
    write(200, 0, false);
    assertThat(record().encode()[0]).isEqualTo((byte) 1);
    assertThat(entries("due/")).isEmpty();
    at(200).stop(id, record()).join();
    assertThat(record().encode()[0]).isEqualTo((byte) 2);
    assertThat(sweep(299)).isEqualTo(JobRecord.State.STOPPED);
    assertThat(sweep(300)).isEqualTo(JobRecord.State.EXPIRED);
  }
}
