package dev.sluice.protocol.hyprstream.internal.proxy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.codec.CodecException;
import dev.sluice.api.codec.Fields;
import dev.sluice.api.crypto.Crypto;
import dev.sluice.api.stream.StreamException;
import dev.sluice.codec.capnp.CapnpCodec;
import dev.sluice.crypto.bouncycastle.BouncyCastleCrypto;
import dev.sluice.crypto.jdk.JdkCrypto;
import dev.sluice.itests.fuzz.Target;
import dev.sluice.protocol.hyprstream.StreamKeys;
import dev.sluice.protocol.hyprstream.StreamPayload;
import dev.sluice.protocol.hyprstream.internal.wire.Chain;
import dev.sluice.protocol.hyprstream.internal.wire.Payloads;
import dev.sluice.protocol.hyprstream.internal.wire.Signer;
import dev.sluice.protocol.hyprstream.internal.wire.Wire;
import java.time.Duration;
import java.time.Instant;
import java.util.List;

/** Cap'n Proto, as the proxy and the subscriber read it. */
public final class HyprstreamTarget implements Target {
  private static final StreamKeys KEYS = new StreamKeys("ab".repeat(32), "cd".repeat(32));
  private final Crypto crypto = Crypto.of(new JdkCrypto(), new BouncyCastleCrypto());
  private final Wire wire = new Wire(CapnpCodec::new);

  @Override
  public List<byte[]> seeds() {
    var token = new StreamPayload.Token("id", "text");
    var complete = new StreamPayload.Complete("id", 1, "stop", Duration.ofSeconds(1), 1, 1, 1);
    return List.of(
        wire.sign(
            wire.registration(KEYS.topic(), Instant.EPOCH, Duration.ofMinutes(1), true),
            new Signer(crypto, "77".repeat(32))),
        wire.resume(KEYS.topic(), new byte[32]),
        new Chain(wire, crypto, KEYS).chunk(token).get(0),
        new Chain(wire, crypto, KEYS)
            .block(List.of(token, complete, Payloads.failure(new StreamException("why"))))
            .get(1));
  }

  @Override
  public void parse(byte[] input) throws Exception {
    Target.refusing(
        () -> {
          Fields signed = wire.decode("SignedEnvelope", input);
          wire.canonical(signed.get("envelope", Fields.class));
          return Registration.read(wire, signed);
        },
        CodecException.class);
    Target.refusing(() -> wire.decode("StreamResume", input), CodecException.class);
    Target.refusing(
        () ->
            wire.decode("StreamBlock", input).list("payloads", Fields.class).stream()
                .map(Payloads::read)
                .toList(),
        CodecException.class);

    byte[] topic = KEYS.topic().getBytes(UTF_8);
    var subscriber = new Chain(wire, crypto, KEYS);
    assertThat(subscriber.accept(List.of(topic, input, new byte[Wire.BLOCK_MAC]), payload -> {}))
        .isEqualTo(Chain.Verdict.FORGED);
    subscriber.accept(
        List.of(Wire.join(topic, input)),
        payload -> assertThat(payload).isEqualTo(new StreamPayload.Token("id", "text")));
  }
}
