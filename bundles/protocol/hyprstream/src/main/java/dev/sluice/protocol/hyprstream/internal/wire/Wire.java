package dev.sluice.protocol.hyprstream.internal.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.codec.Codec;
import dev.sluice.api.codec.Fields;
import java.nio.ByteBuffer;
import java.security.SecureRandom;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** The messages of the protocol, through whichever codec is present. */
public record Wire(Supplier<Codec> codec) {
  /** Subscribing to this asks our proxy to end the connection once its stream cannot go on. */
  public static final String NOTICES = "sluice.notices";

  /** The same, from a subscriber that has had a part of its stream already. */
  public static final String NOTICES_MIDWAY = "sluice.notices.midway";

  /** Why a proxy that drains refuses a new stream. Its publisher tries again. */
  public static final String STOPPING = "the proxy is stopping";

  /** Why a proxy cuts a stream off at the end of its drain. */
  public static final String STOPPED = "the proxy stopped before the stream's end";

  public static final int TOPIC = 64;
  public static final int CHUNK_MAC = 32;
  public static final int BLOCK_MAC = 16;
  public static final int NONCE = 16;

  /**
   * Our extension: a scope that asks the proxy to hold the publisher back, and to answer a refusal.
   */
  public static final String PACE = "pace";

  private static final SecureRandom RANDOM = new SecureRandom();

  public byte[] encode(String type, Fields message) {
    return codec.get().encode(type, message);
  }

  public Fields decode(String type, byte[] bytes) {
    return decode(type, ByteBuffer.wrap(bytes));
  }

  public Fields decode(String type, ByteBuffer bytes) {
    return codec.get().decode(type, bytes);
  }

  /** What a signature covers. */
  public byte[] canonical(Fields envelope) {
    return encode("canonical:RequestEnvelope", envelope);
  }

  public byte[] sign(Fields envelope, Signer signer) {
    return encode(
        "SignedEnvelope",
        new Fields()
            .put("envelope", envelope)
            .put("signature", signer.sign(canonical(envelope)))
            .put("signerPubkey", HexFormat.of().parseHex(signer.publicKey())));
  }

  /** The envelope of a registration, with a fresh nonce and claims to this topic alone. */
  public Fields registration(String topic, Instant now, Duration lifetime, boolean paced) {
    long exp = now.plus(lifetime).getEpochSecond();
    byte[] nonce = new byte[NONCE];
    RANDOM.nextBytes(nonce);
    List<Fields> scopes =
        (paced ? Stream.of("publish", PACE) : Stream.of("publish"))
            .map(
                action ->
                    new Fields()
                        .put("action", action)
                        .put("resource", "stream")
                        .put("identifier", topic))
            .toList();
    return new Fields()
        .put("identity", new Fields().put("local", new Fields().put("user", "system")))
        .put("payload", encode("StreamRegister", new Fields().put("topic", topic).put("exp", exp)))
        .put("nonce", nonce)
        .put("timestamp", now.toEpochMilli())
        .put(
            "claims",
            new Fields()
                .put("sub", "sluice")
                .put("exp", exp)
                .put("iat", now.getEpochSecond())
                .put("scopes", scopes));
  }

  public byte[] resume(String topic, byte[] mac) {
    return encode("StreamResume", new Fields().put("topic", topic).put("resumeFromHmac", mac));
  }

  public static List<byte[]> notice(String reason) {
    return List.of(NOTICES.getBytes(UTF_8), reason.getBytes(UTF_8));
  }

  public static Optional<String> noticeIn(List<byte[]> frames) {
    return frames.size() == 2 && Arrays.equals(frames.get(0), NOTICES.getBytes(UTF_8))
        ? Optional.of(new String(frames.get(1), UTF_8).replaceAll("[^ -~]", "?"))
        : Optional.empty();
  }

  public static boolean isBlock(List<byte[]> frames) {
    return frames.size() >= 3
        && frames.get(0).length == TOPIC
        && frames.get(frames.size() - 1).length == BLOCK_MAC;
  }

  public static byte[] join(byte[] head, byte[] tail) {
    byte[] both = Arrays.copyOf(head, head.length + tail.length);
    System.arraycopy(tail, 0, both, head.length, tail.length);
    return both;
  }
}
