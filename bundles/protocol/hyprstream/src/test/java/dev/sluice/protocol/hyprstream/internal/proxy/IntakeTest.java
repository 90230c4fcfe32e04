package dev.sluice.protocol.hyprstream.internal.proxy;

import static dev.sluice.protocol.hyprstream.Rig.CRYPTO;
import static dev.sluice.protocol.hyprstream.Rig.WIRE;
import static dev.sluice.protocol.hyprstream.Rig.bytes;
import static dev.sluice.protocol.hyprstream.Rig.vectors;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.codec.Fields;
import dev.sluice.api.plugin.Counters;
import dev.sluice.api.plugin.Options;
import dev.sluice.protocol.hyprstream.Rig;
import dev.sluice.protocol.hyprstream.internal.Platform;
import dev.sluice.protocol.hyprstream.internal.Transports;
import dev.sluice.protocol.hyprstream.internal.wire.Signer;
import dev.sluice.transport.zeromq.ZeroMq;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class IntakeTest {
  private static final Fields ALL = vectors("registration");
  private static final List<Fields> CASES = ALL.list("cases", Fields.class);
  private static final long NOW = ALL.get("now_ms", Long.class);
  private static final String TOPIC = vectors("key_derivation").get("topic", String.class);
  private static final Signer SIGNER = new Signer(CRYPTO, ALL.get("signer_seed", String.class));
  private static final Signer SECOND = new Signer(CRYPTO, "22".repeat(32));

  private final Platform platform =
      new Platform(
          new Transports(List.of(new ZeroMq())), WIRE, CRYPTO, new Counters(), Path.of("unused"));
  private final Forwarder forwarder =
      new Forwarder(
          Options.parse(ProxyOptions.ALL, Map.of(), Path.of("")), platform::count, () -> 0);
  private final Nonces nonces = Nonces.inMemory();
  private final FakePeer subscriber = new FakePeer();

  @ParameterizedTest
  @CsvSource({
    "0,true,registered",
    "1,true,refused.scope",
    "1,false,registered",
    "2,true,registered",
    "3,true,registered",
    "4,false,refused.scope",
    "5,false,refused.scope"
  })
  void claimsMustCoverTheTopic(int sample, boolean requireClaims, String counter) {
    intake(NOW, requireClaims).received(new FakePeer(), List.of(bytes(CASES.get(sample), "frame")));
    assertThat(platform.counters().snapshot()).isEqualTo(Map.of("hyprstream." + counter, 1L));
  }

  @ParameterizedTest
  @CsvSource({
    "-30001,refused.stale",
    "-30000,registered",
    "299999,registered",
    "300000,refused.expired",
    "300001,refused.stale"
  })
  void timestampAndExpiryAreChecked(long later, String counter) {
    intake(NOW + later, true).received(new FakePeer(), List.of(bytes(CASES.get(0), "frame")));
    assertThat(platform.counters().snapshot()).isEqualTo(Map.of("hyprstream." + counter, 1L));
  }

  @Test
  void badRegistrationsAreRefusedAndCountedAndAForgeryBurnsNoNonce() {
    push(bytes(CASES.get(0), "frame_bad_signature"));
    push(bytes(CASES.get(0), "frame_multi_segment"));
    push(bytes(CASES.get(0), "frame"));
    push(registration(TOPIC, SECOND));
    push(registration(TOPIC, new Signer(CRYPTO, "33".repeat(32))));
    push(registration("abc", SIGNER));
    push(new byte[5]);
    assertThat(platform.counters().snapshot())
        .containsOnlyKeys(
            Stream.of(
                    "refused.forged",
                    "registered",
                    "refused.replayed",
                    "refused.taken",
                    "refused.untrusted",
                    "refused.malformed",
                    "dropped.malformed")
                .map("hyprstream."::concat)
                .toList());
  }

  @Test
  void chunksOfAnyLengthAreForwardedBehindTheirTopic() {
    subscribeAndRegister();
    List<Fields> samples = Rig.file().list("classification", Fields.class);
    samples.forEach(sample -> push(bytes(sample, "push_frame")));
    assertThat(subscriber.messages)
        .extracting(frames -> frames.get(0))
        .containsExactly(bytes(samples.get(0), "xpub_frame"), bytes(samples.get(1), "xpub_frame"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"chunk", "block"})
  void resumeReplaysWhatFollowsEvenAfterARenewal(String kind) {
    subscribeAndRegister();
    for (Fields message : vectors(kind + "_chain").list(kind + "s", Fields.class)) {
      intake(NOW, true)
          .received(
              new FakePeer(),
              kind.equals("chunk")
                  ? List.of(bytes(message, "push_frame"))
                  : message.list("frames", String.class).stream()
                      .map(HexFormat.of()::parseHex)
                      .toList());
    }
    push(registration(TOPIC, SIGNER));
    push(bytes(vectors("resume").get(kind, Fields.class), "frame"));
    assertThat(subscriber.messages)
        .hasSize(5)
        .endsWith(subscriber.messages.get(1), subscriber.messages.get(2));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"refuse subscribe attend", "subscribe refuse attend", "subscribe attend refuse"})
  void subscriberHearsThatPacingWasRefusedWhoeverComesFirst(String order) {
    Map<String, Runnable> events =
        Map.of(
            "refuse", this::askForPacingInVain,
            "subscribe", () -> forwarder.subscribe(subscriber, TOPIC, NOW),
            "attend", () -> forwarder.attend(subscriber, false, NOW));
    Stream.of(order.split(" ")).map(events::get).forEach(Runnable::run);
    assertThat(subscriber.refusals).containsExactly(Refusal.PACE.message());
  }

  @Test
  void refusalIsNotPassedOnOnceTheTopicIsRegistered() {
    askForPacingInVain();
    subscribeAndRegister();
    forwarder.attend(subscriber, false, NOW);
    assertThat(subscriber.refusals).isEmpty();
  }

  private void askForPacingInVain() {
    byte[] paced =
        WIRE.sign(
            WIRE.registration(TOPIC, Instant.ofEpochMilli(NOW), Duration.ofMinutes(1), true),
            SIGNER);
    intake(NOW, true).received(new FakePeer(), List.of(paced));
  }

  private void subscribeAndRegister() {
    forwarder.subscribe(subscriber, TOPIC, NOW);
    push(bytes(CASES.get(0), "frame"));
  }

  private static byte[] registration(String topic, Signer signer) {
    return WIRE.sign(
        WIRE.registration(topic, Instant.ofEpochMilli(NOW), Duration.ofMinutes(1), false), signer);
  }

  private void push(byte[] frame) {
    intake(NOW, true).received(new FakePeer(), List.of(frame));
  }

  /** An intake whose transport cannot pace. */
  private Intake intake(long now, boolean requireClaims) {
    var admission =
        new Admission(
            WIRE, CRYPTO, Set.of(SIGNER.publicKey(), SECOND.publicKey()), requireClaims, nonces);
    return new Intake(
        platform,
        forwarder,
        admission,
        Runnable::run,
        Clock.fixed(Instant.ofEpochMilli(now), ZoneOffset.UTC),
        false);
  }
}
