package dev.sluice.protocol.pipestream.internal.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.store.Batch;
import dev.sluice.api.store.Store;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Payload;
import dev.sluice.protocol.pipestream.internal.session.shared.Providers;
import dev.sluice.protocol.pipestream.internal.wire.ClaimCheck;
import dev.sluice.protocol.pipestream.internal.wire.Envelope;
import dev.sluice.protocol.pipestream.internal.wire.ErrorCode;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.security.DigestInputStream;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.HexFormat;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Deferred entities, in a store that is opened when first needed (10.6.2). A claim is {@code
 * claim/ID}, and its payload {@code payload/ID/OFFSET}. The calls block.
 */
public final class Claims implements AutoCloseable {
  private static final SecureRandom RANDOM = new SecureRandom();
  private static final String CLAIM = "claim/";
  private static final int PAGE_ENTRIES = 256;

  /** How long after its expiry a claim is still told apart from one that never was. */
  private static final Duration REMEMBERED = Duration.ofDays(1);

  private final Callable<Store> opener;
  private final Providers providers;
  private final Duration lifetime;
  private final long quota;
  private final Clock clock;
  private @Nullable Store store;

  /** A claim that one caller has won, and must settle. */
  record Taken(long id, Claim claim) {}

  public Claims(
      Callable<Store> opener, Providers providers, Duration lifetime, long quota, Clock clock) {
    this.opener = opener;
    this.providers = providers;
    this.lifetime = lifetime;
    this.quota = quota;
    this.clock = clock;
  }

  /** The payload goes first, so that a claim which can be seen is whole. */
  ClaimCheck keep(String owner, String reason, Envelope envelope, Payload payload)
      throws Exception {
    long id = RANDOM.nextLong();
    Instant expires = clock.instant().plus(lifetime);
    try {
      MessageDigest state = stateOf(envelope);
      InputStream bytes =
          new DigestInputStream(
              ByteStreams.asInputStream(payload.open(Metadata.named(CLAIM))), state);
      for (long at = 0; at < payload.length(); at += ByteStream.CREDIT) {
        commit(
            new Batch()
                .quota(quota)
                .put(piece(id, at), bytes.readNBytes(ByteStream.CREDIT), expires));
      }
      var claim =
          new Claim(
              owner,
              expires,
              reason,
              payload.length(),
              envelope,
              ByteBuffer.wrap(state.digest()),
              false);
      commit(put(new Batch().quota(quota).expectAbsent(key(id)), id, claim));
      return new ClaimCheck(id, expires);
    } catch (RuntimeException e) {
      store().commit(new Batch().deleteAll(pieces(id)));
      throw e;
    }
  }

  /** Marks a claim as redeemed. Of any number of callers, on any number of nodes, one succeeds. */
  Taken take(String caller, long id) throws Exception {
    byte[] stored = Async.await(store().get(key(id))).orElse(null);
    Claim claim =
        stored == null ? null : Claim.decode(providers.cbor().get(), ByteBuffer.wrap(stored));
    if (stored == null || claim == null || !claim.owner().equals(caller)) {
      throw ErrorCode.CLAIM_NOT_FOUND.because("there is no such claim for this certificate");
    }
    if (!claim.taken() && !clock.instant().isBefore(claim.expires())) {
      throw ErrorCode.CLAIM_EXPIRED.because("the claim expired at " + claim.expires());
    }
    if (claim.taken()
        || Async.await(store().commit(put(new Batch().expect(key(id), stored), id, claim.take())))
            != Store.Outcome.COMMITTED) {
      throw ErrorCode.CLAIM_NOT_FOUND.because("the claim has been redeemed already");
    }
    return new Taken(id, claim);
  }

  /** Gives the payload, once it has proved to be the one that was deferred (9.7, 10.6.1). */
  ByteStream open(Taken taken, Metadata metadata) throws Exception {
    ByteBuffer expected = taken.claim().stateChecksum();
    if (expected != null) {
      MessageDigest state = stateOf(taken.claim().envelope());
      ByteStreams.asInputStream(read(taken, metadata))
          .transferTo(new DigestOutputStream(OutputStream.nullOutputStream(), state));
      if (!expected.equals(ByteBuffer.wrap(state.digest()))) {
        throw ErrorCode.INTEGRITY_ERROR.because(
            "the claim has changed in the store since it was deferred; send its input again");
      }
    }
    return read(taken, metadata);
  }

  /** A stopping point covers the job or route, then the payload. */
  private MessageDigest stateOf(Envelope envelope) {
    MessageDigest sha256 = providers.sha256();
    new TreeMap<>(envelope.metadata())
        .forEach((key, value) -> sha256.update((key + "\0" + value + "\0").getBytes(UTF_8)));
    return sha256;
  }

  private ByteStream read(Taken taken, Metadata metadata) throws Exception {
    Store from = store();
    long length = taken.claim().length();
    ByteStreams.Producer pieces =
        out -> {
          for (long at = 0; at < length; at += ByteStream.CREDIT) {
            out.write(
                Async.await(from.get(piece(taken.id(), at)))
                    .orElseThrow(
                        () -> ErrorCode.CLAIM_EXPIRED.because("the claim expired meanwhile")));
          }
        };
    return ByteStreams.produce(metadata.withLength(length), pieces, failure -> {});
  }

  /** Drops the payload after a success. After a failure, the claim can be redeemed again. */
  void settle(Taken taken, boolean succeeded) throws Exception {
    commit(
        succeeded
            ? new Batch().deleteAll(pieces(taken.id()))
            : put(new Batch(), taken.id(), taken.claim()));
  }

  /** A line for each open claim of a caller: id, expiry, bytes, name and reason, between tabs. */
  ByteStream list(String caller) throws Exception {
    Store from = store();
    ByteStreams.Producer lines =
        out -> {
          for (Optional<String> next = Optional.of(CLAIM); next.isPresent(); ) {
            Store.Page page =
                Async.await(from.list(CLAIM, next.get(), PAGE_ENTRIES, ByteStream.CREDIT));
            for (Store.Entry entry : page.entries()) {
              Claim claim = Claim.decode(providers.cbor().get(), entry.value());
              if (claim.owner().equals(caller)
                  && !claim.taken()
                  && clock.instant().isBefore(claim.expires())) {
                out.write(line(entry.key().substring(CLAIM.length()), claim).getBytes(UTF_8));
              }
            }
            next = page.next();
          }
        };
    return ByteStreams.produce(
        Metadata.named("claims.tsv").withContentType("text/tab-separated-values"),
        lines,
        failure -> {});
  }

  @Override
  public synchronized void close() {
    if (store != null) {
      store.close();
    }
  }

  private static String line(String reference, Claim claim) {
    return Stream.of(
            reference, claim.expires(), claim.length(), claim.metadata().name(), claim.reason())
        .map(field -> field.toString().replaceAll("\\p{Cc}+", " "))
        .collect(Collectors.joining("\t", "", "\n"));
  }

  private Batch put(Batch batch, long id, Claim claim) {
    return batch.put(
        key(id), claim.encode(providers.cbor().get()), claim.expires().plus(REMEMBERED));
  }

  private void commit(Batch batch) throws Exception {
    if (Async.await(store().commit(batch)) != Store.Outcome.COMMITTED) {
      throw ErrorCode.ENTITY_TOO_LARGE.because("the claims have used up their claim-quota");
    }
  }

  private synchronized Store store() throws Exception {
    if (store == null) {
      store = opener.call();
    }
    return store;
  }

  private static String key(long id) {
    return CLAIM + ClaimCheck.reference(id);
  }

  private static String pieces(long id) {
    return "payload/" + ClaimCheck.reference(id) + "/";
  }

  private static String piece(long id, long offset) {
    return pieces(id) + HexFormat.of().toHexDigits(offset);
  }
}
