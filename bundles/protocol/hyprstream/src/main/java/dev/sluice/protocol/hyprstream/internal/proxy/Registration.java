package dev.sluice.protocol.hyprstream.internal.proxy;

import dev.sluice.api.codec.Fields;
import dev.sluice.protocol.hyprstream.internal.wire.Wire;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;

/**
 * What a SignedEnvelope asks for, whether or not it is genuine. Times are Unix milliseconds.
 *
 * @param expires the earlier of its own expiry and that of its claims
 */
record Registration(
    String topic,
    String signer,
    String nonce,
    long timestamp,
    long expires,
    Scope scope,
    boolean paced) {
  /** What the claims say about publishing the topic. */
  enum Scope {
    GRANTED,
    DENIED,
    ABSENT
  }

  static Registration read(Wire wire, Fields signed) {
    Fields envelope = signed.get("envelope", Fields.class);
    Fields register = wire.decode("StreamRegister", envelope.get("payload", byte[].class));
    String topic = register.get("topic", String.class);
    Optional<Fields> claims = envelope.find("claims", Fields.class);
    long exp =
        Math.min(
            register.get("exp", Long.class),
            claims.map(given -> given.get("exp", Long.class)).orElse(Long.MAX_VALUE));
    return new Registration(
        topic,
        HexFormat.of().formatHex(signed.get("signerPubkey", byte[].class)),
        HexFormat.of().formatHex(envelope.get("nonce", byte[].class)),
        envelope.get("timestamp", Long.class),
        TimeUnit.SECONDS.toMillis(exp),
        claims
            .map(
                given ->
                    given.get("admin", Boolean.class) || allows(given, "publish", topic)
                        ? Scope.GRANTED
                        : Scope.DENIED)
            .orElse(Scope.ABSENT),
        claims.filter(given -> allows(given, Wire.PACE, topic)).isPresent());
  }

  private static boolean allows(Fields claims, String action, String topic) {
    return claims.list("scopes", Fields.class).stream()
        .anyMatch(
            scope ->
                scope.get("action", String.class).equals(action)
                    && scope.get("resource", String.class).equals("stream")
                    && List.of(topic, "*").contains(scope.get("identifier", String.class)));
  }
}
