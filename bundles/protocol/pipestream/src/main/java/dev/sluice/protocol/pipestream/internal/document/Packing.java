package dev.sluice.protocol.pipestream.internal.document;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.kit.Attribute;
import dev.sluice.protocol.pipestream.internal.session.send.HashedPayload;
import dev.sluice.protocol.pipestream.internal.session.shared.Providers;
import dev.sluice.protocol.pipestream.internal.transfer.Upload;
import dev.sluice.protocol.pipestream.internal.wire.Envelope;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** Makes a stream into what a sink's options ask for: as it is, concealed, or inside a PipeDoc. */
public record Packing(Options options, Concealment concealment, Optional<Storage> storage) {
  private static final Option<Boolean> PIPEDOC =
      Option.flag("pipedoc", "send each stream inside a PipeDoc");
  private static final Option<String> OWNER =
      Option.text("owner", "the PipeDoc's owner-id").optional();
  private static final Option<String> GROUP =
      Option.text("group", "the PipeDoc's group-id").optional();
  private static final Option<String> KEY_ID =
      Option.text("key-id", "the key for stored objects and sealed metadata").optional();
  private static final Option<Disclosure> METADATA =
      Option.choice(
              "metadata",
              "what headers tell of a stream: clear, opaque or sealed",
              Disclosure.class)
          .orElse("clear");

  public static final Option<String> STORAGE =
      Option.text("storage", "the folder or bucket for storage references").optional();
  public static final List<Option<?>> OPTIONS =
      List.of(PIPEDOC, OWNER, GROUP, KEY_ID, METADATA, STORAGE);

  private enum Disclosure {
    CLEAR,
    OPAQUE,
    SEALED
  }

  public static void check(Options options) {
    boolean sealed = options.get(METADATA) == Disclosure.SEALED;
    if (options.find(KEY_ID).isPresent() ? !sealed && options.find(STORAGE).isEmpty() : sealed) {
      throw new ConfigurationException(
          "metadata=sealed needs a key-id, and a key-id needs that or storage", KEY_ID.key());
    }
  }

  /** A header goes first, so it waits for a title or an embedding. */
  public CompletableFuture<Upload> upload(ByteStream stream) {
    return stream
        .settledMetadata()
        .whenComplete(ByteStreams.cancelOnFailure(stream))
        .thenCompose(settled -> uploadSettled(stream.relabel(settled)));
  }

  private CompletableFuture<Upload> uploadSettled(ByteStream stream) {
    boolean inDocument =
        options.get(PIPEDOC)
            || Stream.of(OWNER, STORAGE).anyMatch(key -> options.find(key).isPresent());
    if (!inDocument && options.get(METADATA) == Disclosure.CLEAR) {
      return Upload.of(stream, concealment.providers());
    }
    Metadata inner =
        options.get(METADATA) == Disclosure.OPAQUE
            ? concealment.hide(stream.metadata())
            : stream.metadata();
    CompletableFuture<Upload> upload =
        inDocument
            ? Async.blocking(() -> pack(stream.relabel(inner)))
            : Async.blocking(() -> stream.relabel(sealIfAsked(inner)))
                .thenCompose(bare -> Upload.of(bare, concealment.providers()));
    return upload.whenComplete(ByteStreams.cancelOnFailure(stream));
  }

  private Upload pack(ByteStream stream) throws IOException {
    Metadata metadata = stream.metadata();
    var identity = new HashMap<>(metadata.attributes());
    identity.putIfAbsent(PipeDoc.DOC_ID, UUID.randomUUID().toString());
    options.find(OWNER).ifPresent(owner -> identity.put(PipeDoc.OWNER, owner));
    options.find(GROUP).ifPresent(group -> identity.put(PipeDoc.GROUP, group));
    // A sealed item has no name, so a receiver that unseals only the header takes the one there.
    Metadata shown =
        options.get(METADATA) == Disclosure.SEALED ? sealIfAsked(metadata).withName("") : metadata;
    PipeDoc.Item item =
        storage.isPresent()
            ? new PipeDoc.Item(shown, null, storage.get().put(stream, options.find(KEY_ID)))
            : new PipeDoc.Item(
                shown,
                ByteBuffer.wrap(Async.await(ByteStreams.readAll(stream, Upload.CHUNK_BYTES))),
                null);
    int layer = Envelope.of(metadata).layer();
    Metadata outer =
        Metadata.named(metadata.name())
            .withContentType(PipeDoc.CONTENT_TYPE)
            .withAttribute(Attribute.LAYER.name(), Integer.toString(layer));
    Providers providers = concealment.providers();
    return Upload.of(
        Envelope.of(sealIfAsked(outer)),
        id -> {
          byte[] bytes =
              providers
                  .cbor()
                  .get()
                  .encode(PipeDoc.TYPE, new PipeDoc(id, layer, identity, List.of(item)).fields());
          return HashedPayload.of(List.of(ByteBuffer.wrap(bytes)), providers.sha256());
        });
  }

  private Metadata sealIfAsked(Metadata metadata) throws IOException {
    return options.get(METADATA) == Disclosure.SEALED
        ? concealment.seal(metadata, options.get(KEY_ID))
        : metadata;
  }
}
