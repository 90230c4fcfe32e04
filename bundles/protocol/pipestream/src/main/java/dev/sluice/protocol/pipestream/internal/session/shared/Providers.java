package dev.sluice.protocol.pipestream.internal.session.shared;

import dev.sluice.api.codec.Codec;
import dev.sluice.api.crypto.Algorithm;
import dev.sluice.api.crypto.Crypto;
import dev.sluice.api.plugin.Counters;
import dev.sluice.api.stream.Spooler;
import java.security.MessageDigest;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.function.Supplier;

/**
 * What a connection borrows from other bundles. It asks again at each use, so they can be swapped.
 *
 * @param protobuf empty while that codec is not installed
 * @param blocking where large payloads are hashed and spooled
 */
public record Providers(
    Supplier<Codec> cbor,
    Supplier<Optional<Codec>> protobuf,
    Crypto crypto,
    Spooler spooler,
    Counters counters,
    Executor blocking) {

  public MessageDigest sha256() {
    return crypto.create(Algorithm.SHA_256);
  }
}
