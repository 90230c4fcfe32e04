package dev.sluice.protocol.iota.internal.gateway;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.StreamException;
import dev.sluice.protocol.iota.Address;
import dev.sluice.protocol.iota.Payloads;
import dev.sluice.protocol.iota.ddml.Bytes;
import dev.sluice.protocol.iota.ddml.Ddml;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Writes streams into a channel as {@link Piece}s, one stream after another. */
final class ChannelSink implements Sink {
  private static final int MAX_REASON = 1000;

  private final Membership membership;
  private CompletableFuture<Void> previous = completedFuture(null);

  ChannelSink(Membership membership) {
    this.membership = membership;
  }

  @Override
  public synchronized CompletableFuture<Void> write(ByteStream stream) {
    CompletableFuture<Void> written =
        previous
            .thenCompose(unused -> Async.blocking(membership::turnToWrite))
            .thenCompose(
                turn ->
                    Async.attempt(() -> new Outgoing().send(stream))
                        .whenComplete((unused, failure) -> turn.close()))
            .whenComplete(ByteStreams.cancelOnFailure(stream));
    previous = written.exceptionally(failure -> null);
    return written;
  }

  @Override
  public void close() {
    membership.close();
  }

  /** One stream, whose steps follow each other. */
  private final class Outgoing {
    private final Ddml ddml = membership.ddml();
    private final Bytes id = ddml.random(Piece.ID_BYTES);
    private long number;

    CompletableFuture<Void> send(ByteStream stream) {
      Payloads begin =
          new Piece(Piece.Kind.BEGIN, id, number++)
              .with(ddml.wrap(Piece.METADATA, stream.metadata()).bytes());
      return Async.blocking(() -> membership.user().publishMarked(begin))
          .thenCompose(
              seen ->
                  ByteStreams.forEach(stream, chunk -> publish(Piece.Kind.DATA, cut(chunk)))
                      .exceptionallyCompose(this::abort)
                      .thenCompose(unused -> publish(Piece.Kind.END, List.of(Piece.end(seen)))))
          .thenApply(unused -> null);
    }

    /** Tells readers why. If that fails too, the stream still has no end. */
    private CompletableFuture<Void> abort(Throwable failure) {
      String reason = StreamException.describe(failure);
      return publish(
              Piece.Kind.ABORT,
              List.of(Bytes.utf8(reason.substring(0, Math.min(reason.length(), MAX_REASON)))))
          .handle((sent, unsent) -> failure)
          .thenCompose(CompletableFuture::failedFuture);
    }

    private CompletableFuture<List<Address>> publish(Piece.Kind kind, List<Bytes> payloads) {
      var packets = new ArrayList<Payloads>();
      for (Bytes masked : payloads) {
        packets.add(new Piece(kind, id, number++).with(masked));
      }
      return Async.blocking(
          () ->
              kind == Piece.Kind.DATA
                  ? membership.user().publishWithinStream(packets)
                  : membership.user().publish(packets));
    }

    private static List<Bytes> cut(ByteBuffer chunk) {
      var pieces = new ArrayList<Bytes>();
      while (chunk.hasRemaining()) {
        pieces.add(Bytes.of(ByteStreams.take(chunk, Piece.MAX_DATA)));
      }
      return pieces;
    }
  }
}
