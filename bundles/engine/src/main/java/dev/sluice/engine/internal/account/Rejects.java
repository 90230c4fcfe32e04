package dev.sluice.engine.internal.account;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Origin;
import dev.sluice.api.stream.Payload;
import dev.sluice.api.stream.Spool;
import dev.sluice.api.stream.Spooler;
import dev.sluice.api.stream.StreamException;
import dev.sluice.engine.internal.naming.Names;
import dev.sluice.kit.Attribute;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The input that one transfer has put aside, until it has committed. An attempt's report holds
 * views of these bytes, so those of an attempt that is void are never seen again.
 *
 * <p>A journal and a worker pass entries on in the same form. Each has a version, which is 1, the
 * length of its head, the head, and the bytes.
 */
public final class Rejects implements AutoCloseable {
  private static final byte VERSION = 1;
  private static final int LEAD = Byte.BYTES + Integer.BYTES;
  private static final int MAX_TEXT = 8192;

  /** Some input that failed. */
  public record Entry(Metadata metadata, Payload bytes) {}

  /** Where the rejects of a transfer go. */
  public interface Keeper {
    /** Blocks until they are durable. */
    void keep(Metadata stream, List<Payload> entries);
  }

  private final Optional<Spooler> spooler;
  private final @Nullable Spool spool;

  /** Without a spooler, nothing is kept. */
  public Rejects(Optional<Spooler> spooler) {
    this.spooler = spooler;
    this.spool = spooler.map(Spooler::create).orElse(null);
  }

  public boolean areKept() {
    return spool != null;
  }

  /** Copies some input, and gives its entry. Blocks. */
  public Optional<Payload> add(Metadata input, Payload bytes) {
    return areKept() ? append(Payload.of(head(input, bytes.length())), bytes) : Optional.empty();
  }

  /** Copies entries that were made elsewhere. Blocks. */
  public Optional<Payload> adopt(ByteStream entries) {
    Spooler room = spooler.orElseThrow(() -> new StreamException("a worker sent rejects unasked"));
    try (Payload whole = Async.await(room.collect(entries))) {
      return append(whole);
    }
  }

  private synchronized Optional<Payload> append(Payload... pieces) {
    if (spool == null) {
      return Optional.empty();
    }
    long start = spool.length();
    for (Payload piece : pieces) {
      // A small chunk may be a view of a large one, which the spool would keep alive uncounted.
      copy(piece, chunk -> spool.append(ByteBuffer.wrap(ByteStreams.toArray(chunk))));
    }
    return Optional.of(spool.slice(start, spool.length() - start));
  }

  @Override
  public void close() {
    if (spool != null) {
      spool.close();
    }
  }

  /** Makes each entry a stream of its own. The parts of a stream get numbers. */
  public static Keeper into(Sink sink) {
    return (stream, entries) ->
        read(
            entries,
            entry -> {
              Metadata own = entry.metadata();
              long part = Origin.part(own);
              String name =
                  part > 0 && own.name().equals(stream.name())
                      ? Names.numbered(own.name(), part)
                      : own.name();
              Metadata named = Attribute.ORIGIN.set(Metadata.named(name), Origin.path(own));
              Async.await(sink.write(entry.bytes().open(named)));
            });
  }

  /** Sends them as one more result, which the caller takes for what it is. */
  public static Keeper toCaller(Sink results) {
    return (stream, entries) ->
        Async.await(
            results.write(
                ByteStreams.produce(
                    Attribute.REJECTS.set(
                        Metadata.named(stream.name()).withLength(0).withoutLength(), true),
                    out -> {
                      for (Payload each : entries) {
                        ByteStreams.asInputStream(each.open(stream)).transferTo(out);
                      }
                    },
                    reason -> {})));
  }

  public static void copy(Payload bytes, Consumer<ByteBuffer> taker) {
    for (long at = 0; at < bytes.length(); ) {
      ByteBuffer chunk = bytes.read(at, (int) Math.min(ByteStream.CREDIT, bytes.length() - at));
      at += chunk.remaining();
      taker.accept(chunk);
    }
  }

  static void read(List<Payload> all, Consumer<Entry> taker) {
    for (Payload entries : all) {
      for (long at = 0; at < entries.length(); ) {
        try {
          DataInputStream lead = open(entries, at, LEAD);
          int headLength = lead.readByte() == VERSION ? lead.readInt() : -1;
          DataInputStream head = open(entries, at + LEAD, headLength);
          Metadata metadata = Attribute.ORIGIN.set(Metadata.named(head.readUTF()), head.readUTF());
          metadata =
              Attribute.HEADER.set(Attribute.PART.set(metadata, head.readLong()), head.readLong());
          long length = head.readLong();
          at += LEAD + headLength;
          taker.accept(new Entry(metadata, range(entries, at, length)));
          at += length;
        } catch (IOException e) {
          throw new StreamException("the kept rejects are damaged, or those of a later Sluice", e);
        }
      }
    }
  }

  private static ByteBuffer head(Metadata input, long length) {
    var bytes = new ByteArrayOutputStream();
    try (var out = new DataOutputStream(bytes)) {
      out.write(new byte[LEAD]);
      for (String text : List.of(input.name(), Origin.path(input))) {
        out.writeUTF(text.substring(Math.max(0, text.length() - MAX_TEXT)));
      }
      out.writeLong(Origin.part(input));
      out.writeLong(Math.min(length, Attribute.HEADER.of(input).orElse(0L)));
      out.writeLong(length);
    } catch (IOException impossible) {
      throw new UncheckedIOException(impossible);
    }
    return ByteBuffer.wrap(bytes.toByteArray()).put(0, VERSION).putInt(1, bytes.size() - LEAD);
  }

  private static DataInputStream open(Payload entries, long start, long length) throws IOException {
    return new DataInputStream(
        ByteStreams.asInputStream(range(entries, start, length).open(Metadata.named("rejects"))));
  }

  private static Payload range(Payload entries, long start, long length) throws IOException {
    if (length < 0 || length > entries.length() - start) {
      throw new EOFException();
    }
    return entries.slice(start, length);
  }
}
