package dev.sluice.protocol.pipestream.internal.document;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.crypto.Algorithm;
import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.endpoint.Source;
import dev.sluice.api.route.Engine;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.StreamException;
import dev.sluice.protocol.pipestream.internal.wire.ErrorCode;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.security.DigestInputStream;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.regex.Pattern;

/**
 * The one bucket that this side's owner has named. Its provider is the connector of its scheme, so
 * any endpoint that can be written and read back serves. The calls block.
 */
public record Storage(Engine engine, Endpoint location, Keyring keys) {

  /** A peer chooses the key, so it cannot climb out of the bucket or name a hidden file. */
  private static final Pattern KEY = Pattern.compile("\\w[\\w.-]{0,200}(/\\w[\\w.-]{0,200}){0,16}");

  StorageReference put(ByteStream stream, Optional<String> keyId) throws IOException {
    String key = UUID.randomUUID().toString();
    Encryption encryption = keyId.isPresent() ? keys.create(keyId.get()) : null;
    MessageDigest sha256 = keys.crypto().create(Algorithm.SHA_256);
    InputStream plain = new DigestInputStream(ByteStreams.asInputStream(stream), sha256);
    ByteStreams.Producer bytes =
        encryption == null ? plain::transferTo : out -> keys.encrypt(encryption, plain, out);
    try (Sink sink = engine.sink(location.child(key), Sink.Mode.ONE)) {
      Async.await(sink.write(ByteStreams.produce(Metadata.named(key), bytes, stream::cancel)));
    }
    return new StorageReference(
        location.scheme(), bucket(), key, HexFormat.of().formatHex(sha256.digest()), encryption);
  }

  /** Hands the object to a sink, as a stream that completes only if it is intact. */
  void get(StorageReference reference, Metadata metadata, Sink sink) throws IOException {
    if (!reference.provider().equals(location.scheme())
        || !reference.bucket().equals(bucket())
        || !KEY.matcher(reference.key()).matches()) {
      throw ErrorCode.ENTITY_INVALID.because(
          "it refers to something outside this receiver's storage");
    }
    try (Source source = engine.source(location.child(reference.key()), Source.Mode.ONCE)) {
      var written =
          new AtomicReference<CompletableFuture<Void>>(
              failedFuture(new StreamException("it refers to no single object")));
      if (!source.yieldsMany()) {
        Sink once =
            object -> {
              CompletableFuture<Void> done =
                  sink.write(
                      ByteStreams.produce(
                          metadata, out -> read(reference, object, out), object::cancel));
              written.set(done);
              return done;
            };
        Async.await(source.start(once));
      }
      Async.await(requireNonNull(written.get()));
    }
  }

  private void read(StorageReference reference, ByteStream object, OutputStream out)
      throws IOException {
    var hashed = new DigestOutputStream(out, keys.crypto().create(Algorithm.SHA_256));
    Encryption encryption = reference.encryption();
    if (encryption == null) {
      ByteStreams.asInputStream(object).transferTo(hashed);
    } else {
      keys.decrypt(encryption, ByteStreams.asInputStream(object), hashed);
    }
    String expected = reference.sha256();
    if (expected != null
        && !expected.equalsIgnoreCase(
            HexFormat.of().formatHex(hashed.getMessageDigest().digest()))) {
      throw Keyring.damaged();
    }
  }

  /** A folder may be mounted anywhere, so only its last name counts. */
  private String bucket() {
    return location
        .authority()
        .filter(host -> !host.isEmpty())
        .orElse(location.path().replaceAll("/+$", "").replaceAll(".*/", ""));
  }
}
