package dev.sluice.protocol.pipestream.internal.wire;

import static dev.sluice.protocol.pipestream.internal.wire.Messages.MAX_UINT32;
import static dev.sluice.protocol.pipestream.internal.wire.Messages.uint;

import dev.sluice.api.codec.Codec;
import dev.sluice.api.codec.CodecException;
import dev.sluice.api.codec.Fields;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.protocol.pipestream.internal.wire.Frame.Barrier;
import dev.sluice.protocol.pipestream.internal.wire.Frame.Capabilities;
import dev.sluice.protocol.pipestream.internal.wire.Frame.Checkpoint;
import dev.sluice.protocol.pipestream.internal.wire.Frame.GoAway;
import dev.sluice.protocol.pipestream.internal.wire.Frame.Hello;
import dev.sluice.protocol.pipestream.internal.wire.Frame.Reply;
import dev.sluice.protocol.pipestream.internal.wire.Frame.Request;
import dev.sluice.protocol.pipestream.internal.wire.Frame.ScopeDigest;
import dev.sluice.protocol.pipestream.internal.wire.Frame.Seal;
import dev.sluice.protocol.pipestream.internal.wire.Frame.StatusFrame;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.List;
import java.util.function.Supplier;

/**
 * The layouts of section 6, so that the rest of the bundle sees only messages. A status frame is:
 *
 * <pre>
 * 0x50 | Ver:4 Stat:4 | E:1 C:1 Depth:3 Flags:11 | entity:32 | scope:32 | reserved:32
 * [cursor:32 if C] [length:32, extension if E]
 * </pre>
 *
 * @param cbor for capabilities, and for our private frames and extensions
 * @param negotiated for entity headers and checkpoints
 */
public record Draft02(Supplier<Codec> cbor, Supplier<Codec> negotiated) {
  /** The code with which programs of later drafts close on our CAPABILITIES. Draft 02 lacks it. */
  public static final int LATER_DRAFTS_REFUSAL = 0x0D;

  public static final String LATER_DRAFT =
      "the peer speaks PipeStream draft 03 or later, and Sluice speaks draft 02";

  private static final int STATUS = 0x50;
  private static final int SCOPE_DIGEST = 0x54;
  private static final int BARRIER = 0x55;
  private static final int GOAWAY = 0x56;
  private static final int CAPABILITIES = 0x80;
  private static final int CHECKPOINT = 0x81;
  private static final int HELLO = 0xC0;
  private static final int SEAL = 0xC1;
  private static final int REPLY = 0xC2;
  private static final int FIRST_REQUEST = 0xC3;
  private static final List<Request.Kind> REQUESTS =
      List.of(Request.Kind.RESUME, Request.Kind.REDEEM, Request.Kind.LIST_CLAIMS);

  private static final int EXTENDED = 0x8000;
  private static final int HAS_CURSOR = 0x4000;
  private static final int DEPTH_SHIFT = 11;
  private static final int MAX_LENGTH = 0xFF_FFFF;

  /** The most that we hold of a frame or extension that we read, rather than skip. */
  private static final int MAX_HELD = 1 << 20;

  /** Tells our HELLO from somebody else's use of the same private type. */
  private static final String PRODUCT = "sluice";

  /**
   * The size of the frame that starts at the buffer's position, or 0 if too little is there to
   * tell. A frame that is only to be skipped has a negative size.
   */
  public long size(ByteBuffer start) {
    int at = start.position();
    int type = start.get(at) & 0xFF;
    if (type < CAPABILITIES) {
      return switch (type) {
        case STATUS -> statusSize(start.slice());
        case SCOPE_DIGEST -> 72;
        case BARRIER -> 12;
        case GOAWAY -> 8;
        default ->
            throw ErrorCode.ENTITY_INVALID.because(
                "frame type 0x%02X is not defined".formatted(type));
      };
    }
    if (start.remaining() < 5) {
      return 0;
    }
    boolean known = type <= CHECKPOINT || (type >= HELLO && type < FIRST_REQUEST + REQUESTS.size());
    long length = length(start.getInt(at + 1), known ? MAX_HELD : MAX_LENGTH);
    return known ? 5 + length : -(5 + length);
  }

  private static long statusSize(ByteBuffer frame) {
    if (frame.remaining() < 4) {
      return 0;
    }
    int version = (frame.get(1) & 0xFF) >> 4;
    if (version != 1) {
      throw ErrorCode.LAYER_UNSUPPORTED.because(
          frame.get(1) == 0
              ? LATER_DRAFT
              : "status frames of version " + version + " are not supported");
    }
    int base = (frame.getShort(2) & HAS_CURSOR) != 0 ? 20 : 16;
    if ((frame.getShort(2) & EXTENDED) == 0) {
      return base;
    }
    if (frame.remaining() < base + 4) {
      return 0;
    }
    if (frame.getInt(base) == 0) {
      throw ErrorCode.ENTITY_INVALID.because("a status extension is empty");
    }
    return base + 4 + length(frame.getInt(base), MAX_HELD);
  }

  private static long length(int field, int most) {
    long length = Integer.toUnsignedLong(field);
    if (length > most) {
      throw ErrorCode.ENTITY_TOO_LARGE.because(
          "a control frame has %d bytes, and the limit is %d".formatted(length, most));
    }
    return length;
  }

  /** Reads exactly one frame, and keeps no hold on the bytes. */
  public Frame decode(ByteBuffer frame) {
    int type = frame.get() & 0xFF;
    if (type >= CAPABILITIES) {
      return decodeMessage(type, frame.position(frame.position() + 4));
    }
    int first = frame.get() & 0xFF;
    int flags = frame.getShort();
    return switch (type) {
      case STATUS -> decodeStatus(first & 0x0F, flags, frame);
      case BARRIER -> new Barrier(first >= 0x80, uint32(frame), uint32(frame));
      case GOAWAY -> new GoAway(uint32(frame));
      default ->
          new ScopeDigest(
              uint32(frame),
              frame.getLong(),
              frame.getLong(),
              frame.getLong(),
              frame.getLong(),
              copy(frame));
    };
  }

  private static StatusFrame decodeStatus(int code, int flags, ByteBuffer rest) {
    long id = uint32(rest);
    var entity = new EntityKey(uint32(rest), id);
    rest.getInt();
    long cursor = (flags & HAS_CURSOR) != 0 ? uint32(rest) : 0;
    ByteBuffer extension =
        (flags & EXTENDED) != 0 ? copy(rest.position(rest.position() + 4)) : null;
    return new StatusFrame(Status.of(code), entity, (flags >> DEPTH_SHIFT) & 7, cursor, extension);
  }

  private Frame decodeMessage(int type, ByteBuffer body) {
    try {
      return switch (type) {
        case CAPABILITIES -> Messages.capabilities(cbor.get().decode("capabilities", body));
        case CHECKPOINT -> Messages.checkpoint(negotiated.get().decode("checkpoint-frame", body));
        default -> decodePrivate(type, cbor.get().decode(PRODUCT, body));
      };
    } catch (CodecException e) {
      if (type >= HELLO) {
        return new Frame.Foreign();
      }
      throw (type == CAPABILITIES ? ErrorCode.INTERNAL_ERROR : ErrorCode.ENTITY_INVALID)
          .because("frame 0x%02X cannot be decoded: %s".formatted(type, e.getMessage()));
    }
  }

  private static Frame decodePrivate(int type, Fields fields) {
    return switch (type) {
      case HELLO ->
          fields.get(PRODUCT, Long.class) >= 1
              ? new Hello(
                  fields.get(PRODUCT, Long.class),
                  uint(fields, "lanes", MAX_UINT32, 0),
                  fields.list("reach", String.class))
              : new Frame.Foreign();
      case SEAL ->
          new Seal(
              new EntityKey(
                  uint(fields, "parent-scope-id", MAX_UINT32),
                  uint(fields, "parent-id", MAX_UINT32)),
              uint(fields, "scope-id", MAX_UINT32),
              uint(fields, "count", MAX_UINT32));
      case REPLY -> new Reply(fields.get("request-id", Long.class), Messages.outcome(fields));
      default ->
          new Request(
              REQUESTS.get(type - FIRST_REQUEST),
              fields.get("request-id", Long.class),
              ByteBuffer.wrap(fields.get("subject", byte[].class)));
    };
  }

  public ByteBuffer encode(Frame frame) {
    if (frame instanceof StatusFrame status) {
      return encodeStatus(status);
    } else if (frame instanceof ScopeDigest digest) {
      return fixed(72, SCOPE_DIGEST, 0, digest.scope())
          .putLong(digest.processed())
          .putLong(digest.succeeded())
          .putLong(digest.failed())
          .putLong(digest.deferred())
          .put(digest.merkleRoot().duplicate())
          .flip();
    } else if (frame instanceof Barrier barrier) {
      return fixed(12, BARRIER, barrier.released() ? 0x80_0000 : 0, barrier.scope())
          .putInt((int) barrier.parentId())
          .flip();
    } else if (frame instanceof GoAway goAway) {
      return fixed(8, GOAWAY, 0, goAway.lastEntityId()).flip();
    } else if (frame instanceof Capabilities offer) {
      return variable(CAPABILITIES, cbor.get().encode("capabilities", Messages.of(offer)));
    } else if (frame instanceof Checkpoint checkpoint) {
      return variable(
          CHECKPOINT, negotiated.get().encode("checkpoint-frame", Messages.of(checkpoint)));
    }
    return encodePrivate(frame);
  }

  private static ByteBuffer encodeStatus(StatusFrame frame) {
    ByteBuffer extension = frame.extension();
    boolean cursor = frame.cursor() != 0;
    int bits = (0x10 | frame.status().code()) << 16 | frame.depth() << DEPTH_SHIFT;
    bits |= (cursor ? HAS_CURSOR : 0) | (extension != null ? EXTENDED : 0);
    int size = (cursor ? 20 : 16) + (extension == null ? 0 : 4 + extension.remaining());
    ByteBuffer out = fixed(size, STATUS, bits, frame.entity().id());
    out.putInt((int) frame.entity().scope()).putInt(0);
    if (cursor) {
      out.putInt((int) frame.cursor());
    }
    if (extension != null) {
      out.putInt(extension.remaining()).put(extension.duplicate());
    }
    return out.flip();
  }

  private ByteBuffer encodePrivate(Frame frame) {
    if (frame instanceof Hello hello) {
      return ours(
          HELLO,
          new Fields()
              .put(PRODUCT, hello.version())
              .put("lanes", hello.lanes())
              .put("reach", hello.reach().isEmpty() ? null : hello.reach()));
    } else if (frame instanceof Seal seal) {
      return ours(
          SEAL,
          new Fields()
              .put("parent-scope-id", seal.parent().scope())
              .put("parent-id", seal.parent().id())
              .put("scope-id", seal.scope())
              .put("count", seal.count()));
    } else if (frame instanceof Reply reply) {
      return ours(REPLY, Messages.of(reply.outcome()).put("request-id", reply.id()));
    } else if (frame instanceof Request request) {
      return ours(
          FIRST_REQUEST + REQUESTS.indexOf(request.kind()),
          new Fields()
              .put("request-id", request.id())
              .put("subject", ByteStreams.toArray(request.subject())));
    }
    throw new IllegalArgumentException("cannot send " + frame);
  }

  /** The header of an entity stream, with its length before it. */
  public ByteBuffer encode(EntityHeader header) {
    byte[] body = negotiated.get().encode("entity-header", Messages.of(header));
    return ByteBuffer.allocate(4 + body.length).putInt(body.length).put(body).flip();
  }

  /** Reads a header without its length. */
  public EntityHeader decodeHeader(ByteBuffer header) {
    try {
      return Messages.header(negotiated.get().decode("entity-header", header));
    } catch (CodecException e) {
      throw ErrorCode.ENTITY_INVALID.because("an entity header is malformed: " + e.getMessage());
    }
  }

  public ByteBuffer encodeOutcome(Outcome outcome) {
    return ByteBuffer.wrap(cbor.get().encode(PRODUCT, Messages.of(outcome)));
  }

  public Outcome decodeOutcome(ByteBuffer extension) {
    try {
      return Messages.outcome(cbor.get().decode(PRODUCT, extension.duplicate()));
    } catch (CodecException e) {
      throw ErrorCode.ENTITY_INVALID.because("a status extension is malformed: " + e.getMessage());
    }
  }

  public byte[] hashLeaf(MessageDigest sha256, long id, Status status) {
    return sha256.digest(ByteBuffer.allocate(5).putInt((int) id).put((byte) status.code()).array());
  }

  public byte[] hashPair(MessageDigest sha256, byte[] left, byte[] right) {
    sha256.update(left);
    return sha256.digest(right);
  }

  private ByteBuffer ours(int type, Fields fields) {
    return variable(type, cbor.get().encode(PRODUCT, fields));
  }

  /** The type, 24 bits that go with it, and the first word. */
  private static ByteBuffer fixed(int size, int type, int bits, long word) {
    return ByteBuffer.allocate(size).putInt(type << 24 | bits).putInt((int) word);
  }

  private static ByteBuffer variable(int type, byte[] body) {
    return ByteBuffer.allocate(5 + body.length)
        .put((byte) type)
        .putInt(body.length)
        .put(body)
        .flip();
  }

  private static long uint32(ByteBuffer buffer) {
    return Integer.toUnsignedLong(buffer.getInt());
  }

  private static ByteBuffer copy(ByteBuffer rest) {
    return ByteBuffer.wrap(ByteStreams.toArray(rest));
  }
}
