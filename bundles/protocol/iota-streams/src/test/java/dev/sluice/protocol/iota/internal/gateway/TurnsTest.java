package dev.sluice.protocol.iota.internal.gateway;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.plugin.Options;
import dev.sluice.api.stream.Async;
import dev.sluice.protocol.iota.Author;
import dev.sluice.protocol.iota.Branching;
import dev.sluice.protocol.iota.Iota;
import dev.sluice.protocol.iota.Participant;
import dev.sluice.protocol.iota.Payloads;
import dev.sluice.protocol.iota.Subscriber;
import dev.sluice.protocol.iota.Transport;
import dev.sluice.protocol.iota.ddml.Bytes;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Members who write to a single branch at the same time. */
class TurnsTest {
  private static final int PACKETS = 12;

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"URL", "OWN", "sqlite:other.db", "messages"})
  void membersNeverCollide(String where) throws IOException {
    try (var rig = new Rig(folder, Map.of());
        Transport transport = open(rig, where)) {
      Iota iota = rig.services.iota();
      Author author = iota.create(transport, rig.seed("author"), Branching.SINGLE_BRANCH);
      Subscriber alice = iota.subscriber(transport, rig.seed("alice"), author.announcement());
      Subscriber bob = iota.subscriber(transport, rig.seed("bob"), author.announcement());
      author.accept(alice.subscribe(), bob.subscribe());

      Async.await(
          Async.all(
              Stream.of(author, alice, bob)
                  .map(member -> Async.run(() -> publish(member)))
                  .toList()));

      assertThat(author.verify().packets()).isEqualTo(3 * PACKETS);
    }
  }

  @Test
  void listingMembersNeedsNoToken() throws IOException {
    try (var rig = new Rig(folder, Map.of("token", "secret"))) {
      Iota iota = rig.services.iota();
      Transport writable = rig.services.open(rig.url(), Map.of("token", "secret"));
      Author author = iota.create(writable, rig.seed("author"), Branching.SINGLE_BRANCH);
      author.accept(
          iota.subscriber(writable, rig.seed("alice"), author.announcement()).subscribe());

      Transport readable = rig.services.open(rig.url(), Map.of());
      assertThat(iota.author(readable, rig.seed("author"), author.announcement()).members())
          .hasSize(1);
    }
  }

  private Transport open(Rig rig, String where) throws IOException {
    return where.equals("OWN")
        ? rig.services.own()
        : rig.services.open(
            where.replace("URL", rig.url()), Options.parse(List.of(), Map.of(), folder));
  }

  private static void publish(Participant member) {
    for (int i = 0; i < PACKETS; i++) {
      member.publish(Payloads.signed(Bytes.EMPTY, Bytes.utf8("packet")));
    }
  }
}
