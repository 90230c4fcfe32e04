package dev.sluice.protocol.hyprstream.internal.proxy;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.codec.Fields;
import dev.sluice.api.crypto.Crypto;
import dev.sluice.api.stream.Async;
import dev.sluice.protocol.hyprstream.internal.wire.Keys;
import dev.sluice.protocol.hyprstream.internal.wire.Signer;
import dev.sluice.protocol.hyprstream.internal.wire.Wire;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The checks on a registration. The nonce comes last, so that only a genuine one takes room. */
record Admission(
    Wire wire, Crypto crypto, Set<String> signers, boolean requireClaims, Nonces nonces) {
  private static final long MAX_AGE_MS = 300_000;
  private static final long MAX_AHEAD_MS = 30_000;

  CompletableFuture<Optional<Refusal>> check(Registration asked, Fields signed, long now) {
    Refusal refusal = inspect(asked, signed, now);
    if (refusal != null) {
      return completedFuture(Optional.of(refusal));
    }
    return Async.attempt(() -> nonces.claim(asked.nonce(), now, asked.timestamp() + MAX_AGE_MS + 1))
        .handle(
            (outcome, failure) -> {
              if (failure != null) {
                return Optional.of(Refusal.STORE);
              }
              return switch (outcome) {
                case COMMITTED -> Optional.empty();
                case CONFLICT -> Optional.of(Refusal.REPLAYED);
                case FULL -> Optional.of(Refusal.FULL);
              };
            });
  }

  private @Nullable Refusal inspect(Registration asked, Fields signed, long now) {
    if (!Keys.isTopic(asked.topic()) || asked.nonce().length() != 2 * Wire.NONCE) {
      return Refusal.MALFORMED;
    }
    if (!signers.contains(asked.signer())) {
      return Refusal.UNTRUSTED;
    }
    if (asked.timestamp() < now - MAX_AGE_MS || asked.timestamp() > now + MAX_AHEAD_MS) {
      return Refusal.STALE;
    }
    byte[] covered = wire.canonical(signed.get("envelope", Fields.class));
    if (!Signer.verifies(crypto, asked.signer(), covered, signed.get("signature", byte[].class))) {
      return Refusal.FORGED;
    }
    if (asked.scope() == Registration.Scope.DENIED
        || (asked.scope() == Registration.Scope.ABSENT && requireClaims)) {
      return Refusal.SCOPE;
    }
    return asked.expires() <= now ? Refusal.EXPIRED : null;
  }
}
