package dev.sluice.protocol.hyprstream.internal.proxy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.plugin.Counters;
import dev.sluice.api.plugin.Options;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class ForwarderTest {
  private static final String A = "a".repeat(64);
  private static final String B = "b".repeat(64);

  private final Counters counters = new Counters();
  private final FakePeer publisher = new FakePeer();
  private final FakePeer peer = new FakePeer();
  private Forwarder forwarder = forwarder(Map.of());

  @Test
  void lateSubscriberGetsWhatIsYoungerThanTheTtl() {
    register(A, false);
    publish(A, "old", 0);
    publish(A, "new", 1);
    forwarder.subscribe(peer, A, 30_001);
    assertThat(peer.texts()).containsExactly("new");
    assertThat(counters.get("dropped.expired")).isEqualTo(1);
  }

  @Test
  void topicOutlivesItsSubscriberButNotItsRegistration() {
    forwarder = forwarder(Map.of("max-topics", "1"));
    register(A, false);
    forwarder.subscribe(peer, A, 0);
    forwarder.disconnected(peer);
    forwarder.compact(99_999);
    assertThat(forwarder.isRegistered(A, 99_999)).isTrue();
    assertThat(register(B, false)).contains(Refusal.FULL);
    forwarder.compact(100_000);
    assertThat(register(B, false)).isEmpty();
    assertThat(forwarder.isRegistered(A, 100_000)).isFalse();
  }

  @Test
  void slowSubscriberDelaysNoOtherAndLosesTheOldest() {
    register(A, true);
    var slow = new FakePeer();
    slow.backlog = Long.MAX_VALUE;
    forwarder.subscribe(slow, A, 0);
    forwarder.subscribe(peer, A, 0);
    IntStream.range(0, 1500).forEach(i -> publish(A, "t" + i, 0));
    assertThat(peer.messages).hasSize(1500);
    assertThat(publisher.paused).isFalse();
    slow.backlog = 0;
    forwarder.drained(slow);
    assertThat(slow.texts()).hasSize(1000).startsWith("t500");
  }

  @Test
  void pacedPublisherWaitsForASubscriber() {
    register(A, true);
    IntStream.range(0, 500).forEach(i -> publish(A, "t", 0));
    assertThat(publisher.paused).isTrue();
    forwarder.subscribe(peer, A, 60_000);
    assertThat(peer.messages).hasSize(500);
    assertThat(publisher.paused).isFalse();
  }

  @Test
  void quotaIsTakenFromTheLargestTopic() {
    forwarder = forwarder(Map.of("quota", "100KiB"));
    register(A, false);
    register(B, false);
    publish(B, "small", 0);
    IntStream.range(0, 200).forEach(i -> publish(A, "x".repeat(1024), 0));
    forwarder.subscribe(peer, B, 0);
    forwarder.subscribe(peer, A, 0);
    assertThat(peer.texts()).startsWith("small").hasSizeBetween(40, 100);
  }

  @Test
  void replaysAreLimited() {
    register(A, false);
    publish(A, "t", 0);
    IntStream.range(0, 50).forEach(i -> forwarder.subscribe(peer, A, 0));
    assertThat(peer.messages).hasSize(11);
  }

  @Property(seed = "6", tries = 100)
  void peersThatComeAndGoGetOnlyTheirOwnTopic(@ForAll long seed) {
    forwarder = forwarder(Map.of());
    register(A, false);
    register(B, false);
    var random = new Random(seed);
    List<String> wanted = List.of(A, B, "", "a", A + "a");
    List<FakePeer> peers = Stream.generate(FakePeer::new).limit(10).toList();
    for (int step = 0; step < 200; step++) {
      int i = random.nextInt(peers.size());
      String topic = random.nextBoolean() ? A : B;
      switch (random.nextInt(4)) {
        case 0 -> forwarder.subscribe(peers.get(i), wanted.get(i % 5), step);
        case 1 -> forwarder.disconnected(peers.get(i));
        case 2 -> forwarder.unsubscribe(peers.get(i), topic);
        default -> publish(topic, topic, step);
      }
    }
    for (int i = 0; i < peers.size(); i++) {
      assertThat(peers.get(i).texts()).allMatch(wanted.get(i % 5)::equals);
    }
    assertThat(peers).anyMatch(some -> !some.messages.isEmpty());
  }

  private Forwarder forwarder(Map<String, String> options) {
    return new Forwarder(
        Options.parse(ProxyOptions.ALL, options, Path.of("")), counters::increment, () -> 0);
  }

  private Optional<Refusal> register(String topic, boolean paced) {
    return forwarder.register(
        new Registration(topic, "signer", "", 0, 100_000, Registration.Scope.GRANTED, paced),
        publisher,
        0);
  }

  private void publish(String topic, String text, long now) {
    forwarder.publish(topic, List.of(text.getBytes(UTF_8)), new byte[16], now);
  }
}
