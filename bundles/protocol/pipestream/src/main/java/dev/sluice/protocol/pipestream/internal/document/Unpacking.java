package dev.sluice.protocol.pipestream.internal.document;

import static java.util.Objects.requireNonNull;

import dev.sluice.api.codec.CodecException;
import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Payload;
import dev.sluice.kit.Attribute;
import dev.sluice.protocol.pipestream.internal.wire.Envelope;
import dev.sluice.protocol.pipestream.internal.wire.ErrorCode;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;

/** Gives a route the items of a PipeDoc, each as a stream. Any other payload passes untouched. */
public record Unpacking(Concealment concealment, Optional<Storage> storage) {
  private static final int MAX_DOCUMENT_BYTES = 8 << 20;

  /** A PipeDoc is held whole, so only a few are read at once. */
  private static final Semaphore READING = new Semaphore(4);

  /**
   * Completes once the route has committed everything.
   *
   * @param entityId what a PipeDoc must state, unless it has outlived its entity as a claim
   */
  public CompletableFuture<Void> deliver(ByteStream input, OptionalLong entityId, Sink route) {
    if (Concealment.isSealed(input.metadata())) {
      return Async.blocking(() -> input.relabel(concealment.unseal(input.metadata())))
          .thenCompose(open -> unpack(open, entityId, route));
    }
    return unpack(input, entityId, route);
  }

  private CompletableFuture<Void> unpack(ByteStream input, OptionalLong entityId, Sink route) {
    if (!PipeDoc.CONTENT_TYPE.equals(input.metadata().contentType().orElse(null))) {
      return route.write(input);
    }
    return Async.blocking(
        () -> {
          READING.acquire();
          try {
            PipeDoc document = read(input, entityId);
            for (PipeDoc.Item item : document.items()) {
              write(item, describe(item, document, input.metadata()), route);
            }
            return null;
          } finally {
            READING.release();
          }
        });
  }

  private PipeDoc read(ByteStream input, OptionalLong entityId) {
    ByteBuffer bytes = ByteBuffer.wrap(Async.await(ByteStreams.readAll(input, MAX_DOCUMENT_BYTES)));
    try {
      PipeDoc document =
          PipeDoc.of(concealment.providers().cbor().get().decode(PipeDoc.TYPE, bytes));
      if (document.entityId() != entityId.orElse(document.entityId())) {
        throw new CodecException("its entity-id is not that of its header");
      }
      int stated = Envelope.of(input.metadata()).layer();
      if (document.layer() != stated) {
        throw new CodecException(
            "it holds data layer %d, and its header says %d".formatted(document.layer(), stated));
      }
      return document;
    } catch (CodecException e) {
      throw ErrorCode.ENTITY_INVALID.because("the PipeDoc is invalid: " + e.getMessage());
    }
  }

  private Metadata describe(PipeDoc.Item item, PipeDoc document, Metadata outer)
      throws IOException {
    Metadata own =
        Concealment.isSealed(item.metadata())
            ? concealment.unseal(item.metadata())
            : item.metadata();
    var attributes = new HashMap<>(own.attributes());
    attributes.putAll(document.attributes());
    attributes.put(Attribute.LAYER.name(), Integer.toString(document.layer()));
    return own.withName(own.name().isEmpty() ? outer.name() : own.name())
        .withAttributes(attributes);
  }

  private void write(PipeDoc.Item item, Metadata metadata, Sink route) throws IOException {
    StorageReference reference = item.reference();
    if (reference == null) {
      Async.await(route.write(Payload.of(requireNonNull(item.data())).open(metadata)));
    } else {
      storage
          .orElseThrow(
              () -> new ConfigurationException("it refers to storage, and this receiver has none"))
          .get(reference, metadata, route);
    }
  }
}
