package dev.sluice.protocol.iota;

import static dev.sluice.protocol.iota.Shelf.IOTA;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.protocol.iota.ddml.Bytes;
import java.io.IOException;
import java.io.InputStream;
import org.junit.jupiter.api.Test;

/** Bookmarks and a writer's state share one format. {@code itests/promises} opens version 1. */
class SavedStateTest {
  /** Commit fee5536's format, saved after the first packet of this same channel. */
  @Test
  void bookmarkOfVersionTwoGoesOnWhereItWas() throws IOException {
    Author author = IOTA.create(new Shelf(), new Seed("author"), Branching.SINGLE_BRANCH);
    author.publish(Payloads.signed(Bytes.utf8("read"), Bytes.EMPTY));
    Address unread = author.publish(Payloads.signed(Bytes.utf8("unread"), Bytes.EMPTY));

    try (InputStream saved = getClass().getResourceAsStream("/version-2.bookmark")) {
      PacketReader reader = author.resume(Bytes.of(saved.readAllBytes()), Writers.MEMBERS);
      assertThat(Shelf.packets(reader)).extracting(Packet::address).containsExactly(unread);
    }
  }
}
