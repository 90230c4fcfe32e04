package dev.sluice.protocol.iota.internal.gateway;

import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.protocol.iota.Packet;
import dev.sluice.protocol.iota.Payloads;
import dev.sluice.protocol.iota.ddml.Bytes;
import dev.sluice.protocol.iota.ddml.Layout;
import dev.sluice.protocol.iota.ddml.Type;
import dev.sluice.protocol.iota.internal.channel.Marks;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;

/**
 * The public payload of a signed packet that is part of a stream. The signature covers the stream's
 * id and the piece's number, so no piece can be dropped, moved or added, and only the sender can
 * end the stream.
 *
 * <pre>
 * "sluice" | version:1 | kind:1 | stream:16 | number:8
 * </pre>
 */
record Piece(Kind kind, Bytes stream, long number) {
  /** What the masked payload holds. */
  enum Kind {
    /** The name and the content type. */
    BEGIN,
    /** Up to {@link #MAX_DATA} of the stream's bytes. */
    DATA,
    /** The stream is complete. This holds how far the channel went when it began. */
    END,
    /** The reason why the stream failed. */
    ABORT
  }

  /** Small enough for one message of a node, which the original implementation can read too. */
  static final int MAX_DATA = 31 * 1024;

  static final int ID_BYTES = 16;

  static final Layout<Metadata> METADATA =
      ddml -> {
        Metadata named = Metadata.named(ddml.skip(Type.TEXT, Metadata::name));
        String type = ddml.skip(Type.TEXT, metadata -> metadata.contentType().orElse(""));
        return type.isEmpty() ? named : named.withContentType(type);
      };

  private static final Bytes MARK = Bytes.utf8("sluice");
  private static final byte VERSION = 1;
  private static final int LENGTH = 32;
  private static final List<Kind> KINDS = List.of(Kind.values());

  private static final String SEEN = "seen1-";

  /** The masked payload of an end. */
  static Bytes end(Marks seen) {
    return Bytes.utf8(SEEN + seen);
  }

  /** Nothing for a stream of a release that did not record it. */
  static Optional<Marks> seenBy(Bytes end) {
    return Optional.of(end.text()).filter(text -> text.startsWith(SEEN)).map(Marks::in);
  }

  /** Nothing for a packet that is no part of a stream. */
  static Optional<Piece> of(Packet packet) {
    Bytes open = packet.open();
    if (open.length() != LENGTH || !open.slice(0, MARK.length()).equals(MARK)) {
      return Optional.empty();
    }
    ByteBuffer in = open.asBuffer().position(MARK.length());
    int version = in.get();
    int kind = in.get();
    if (version != VERSION || kind < 0 || kind >= KINDS.size()) {
      return Optional.empty();
    }
    return Optional.of(
        new Piece(KINDS.get(kind), Bytes.of(ByteStreams.take(in, ID_BYTES)), in.getLong()));
  }

  /** Whether a packet that is no piece of this version is one of a later version. */
  static boolean isNewer(Packet packet) {
    Bytes open = packet.open();
    int version =
        open.length() > MARK.length() && open.slice(0, MARK.length()).equals(MARK)
            ? open.asBuffer().get(MARK.length())
            : 0;
    return version > VERSION && version < '\t';
  }

  Payloads with(Bytes masked) {
    ByteBuffer open =
        ByteBuffer.allocate(LENGTH)
            .put(MARK.asBuffer())
            .put(VERSION)
            .put((byte) KINDS.indexOf(kind));
    return Payloads.signed(Bytes.of(open.put(stream.asBuffer()).putLong(number).flip()), masked);
  }
}
