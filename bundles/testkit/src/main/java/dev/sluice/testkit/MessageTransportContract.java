package dev.sluice.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.transport.message.MessageAddress;
import dev.sluice.api.transport.message.MessageLoop;
import dev.sluice.api.transport.message.MessageTransport;
import dev.sluice.api.transport.message.Peer;
import dev.sluice.api.transport.message.SocketSettings;
import dev.sluice.api.transport.message.SocketSettings.Curve;
import dev.sluice.api.transport.message.SocketSettings.Role;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * What holds for every transport of messages, and for any two that meet. It uses loopback alone.
 */
public abstract class MessageTransportContract {
  private static final MessageAddress ANY_PORT = MessageAddress.parse("tcp://127.0.0.1:0");
  private static final String SERVER = "11".repeat(32);
  private static final String CLIENT = "22".repeat(32);
  private static final String STRANGER = "33".repeat(32);
  private static final int LIMIT = 300_000;
  private final List<MessageLoop> loops = new ArrayList<>();

  protected MessageTransportContract() {}

  /** The transport that listens. */
  protected abstract MessageTransport transport();

  /** The transport that connects. Override it to test against another one. */
  protected MessageTransport caller() {
    return transport();
  }

  @AfterEach
  void closeLoops() {
    loops.forEach(MessageLoop::close);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void framesOfAnySizeArriveInOrderBeforeAFinish(boolean curve) throws IOException {
    MessageEnd pull = end(transport());
    MessageEnd push =
        connect(
            pull.listen(ANY_PORT, settings(Role.PULL, curve, SERVER, CLIENT)),
            settings(Role.PUSH, curve, CLIENT, SERVER));
    List<String> large = List.of("", "a".repeat(255), "b".repeat(256), "c".repeat(200_000));
    push.send(large);
    IntStream.range(0, 1000).forEach(i -> push.send(List.of("m" + i)));
    push.withPeer(Peer::finish);
    assertThat(pull.next().frames()).isEqualTo(large);
    IntStream.range(0, 1000)
        .forEach(i -> assertThat(pull.next().frames()).containsExactly("m" + i));
    assertThat(Checks.get(push.ending)).isEqualTo(Peer.Ending.FINISHED);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void publisherAddressesOneSubscriber(boolean curve) throws IOException {
    MessageEnd xpub = end(transport());
    MessageAddress address = xpub.listen(ANY_PORT, settings(Role.XPUB, curve, SERVER, CLIENT));
    var subscribers = new ArrayList<MessageEnd>();
    for (String name : List.of("first", "second")) {
      MessageEnd sub = connect(address, settings(Role.SUB, curve, CLIENT, SERVER));
      sub.send(List.of("\1same topic"));
      xpub.reply(xpub.next(), List.of(name));
      subscribers.add(sub);
    }
    assertThat(subscribers)
        .map(sub -> sub.next().frames().get(0))
        .containsExactly("first", "second");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void pausedListenerLosesNothing(boolean curve) throws IOException {
    MessageEnd pull = end(transport());
    MessageEnd push =
        connect(
            pull.listen(ANY_PORT, settings(Role.PULL, curve, SERVER, CLIENT)),
            settings(Role.PUSH, curve, CLIENT, SERVER));
    push.send(List.of("first"));
    pull.next();
    pull.pause(true);
    IntStream.range(0, 1000).forEach(i -> push.send(List.of("m" + i)));
    push.withPeer(Peer::finish);
    assertThat(pull.messages).isEmpty();
    pull.pause(false);
    IntStream.range(0, 1000)
        .forEach(i -> assertThat(pull.next().frames()).containsExactly("m" + i));
  }

  @Test
  void pausedSubscriberLeavesABacklogAndThenGetsAll() throws IOException {
    MessageEnd xpub = end(transport());
    MessageEnd sub = connect(xpub.listen(ANY_PORT, plain(Role.XPUB)), plain(Role.SUB));
    sub.pause(true);
    sub.send(List.of("\1"));
    MessageEnd.Message subscription = xpub.next();
    List<String> large = List.of("x".repeat(100_000));
    IntStream.range(0, 400).forEach(i -> xpub.reply(subscription, large));
    assertThat(xpub.call(subscription.from()::backlog)).isPositive();
    assertThat(sub.messages).isEmpty();
    sub.pause(false);
    IntStream.range(0, 400).forEach(i -> assertThat(sub.next().frames()).isEqualTo(large));
    assertThat(xpub.call(subscription.from()::backlog)).isZero();
    assertThat(xpub.call(xpub.loop::backlog)).isZero();
    Checks.get(xpub.drained);
  }

  @Test
  void peerThatSendsTooMuchIsDropped() throws IOException {
    MessageEnd pull = end(transport());
    MessageEnd push = connect(pull.listen(ANY_PORT, plain(Role.PULL)), plain(Role.PUSH));
    push.send(List.of("x".repeat(LIMIT), "y"));
    assertThat(Checks.get(pull.refusal)).isNotEmpty();
    Checks.get(push.ending);
    assertThat(pull.messages).isEmpty();
  }

  @Test
  void refusedPeerGetsWhatWasSentBefore() throws IOException {
    MessageEnd xpub = end(transport());
    MessageEnd sub = connect(xpub.listen(ANY_PORT, plain(Role.XPUB)), plain(Role.SUB));
    sub.send(List.of("\1"));
    MessageEnd.Message subscription = xpub.next();
    xpub.reply(subscription, List.of("last"));
    xpub.loop.execute(() -> subscription.from().refuse("enough"));
    assertThat(sub.next().frames()).containsExactly("last");
    assertThat(Checks.get(sub.reason))
        .contains(caller().can(MessageTransport.Ability.PACING) ? "enough" : "closed");
  }

  @Test
  void clientOutsideTheListIsRefused() throws IOException {
    MessageEnd pull = end(transport());
    MessageEnd push =
        connect(
            pull.listen(ANY_PORT, settings(Role.PULL, true, SERVER, CLIENT)),
            settings(Role.PUSH, true, STRANGER, SERVER));
    assertThat(Checks.get(pull.refusal)).contains("key is not allowed");
    assertThat(Checks.get(push.reason)).contains("CURVE key");
    assertThat(push.peer).isNotDone();
  }

  @Test
  void serverWithAnotherKeyIsNeverConnected() throws IOException {
    MessageEnd push =
        connect(
            end(transport()).listen(ANY_PORT, settings(Role.PULL, true, STRANGER, CLIENT)),
            settings(Role.PUSH, true, CLIENT, SERVER));
    assertThat(Checks.get(push.reason)).contains("CURVE");
    assertThat(push.peer).isNotDone();
  }

  @Test
  void peerOfTheWrongRoleIsNeverConnected() throws IOException {
    MessageEnd sub = connect(end(transport()).listen(ANY_PORT, plain(Role.PULL)), plain(Role.SUB));
    assertThat(Checks.get(sub.reason)).contains("port");
    assertThat(sub.peer).isNotDone();
  }

  @Test
  void listenerTakesNoMorePeersThanItsLimit() throws IOException {
    MessageEnd pull = end(transport());
    MessageAddress address =
        pull.listen(ANY_PORT, new SocketSettings(Role.PULL, Optional.empty(), LIMIT, 1));
    assertThat(isAdmitted(address)).isTrue();
    assertThat(isAdmitted(address)).isFalse();
    assertThat(Checks.get(pull.refusal)).isEqualTo("too many connections");
  }

  @Test
  void portIsTakenUntilItsLoopHasClosed() throws IOException {
    MessageEnd first = end(transport());
    MessageAddress address = first.listen(ANY_PORT, plain(Role.PULL));
    assertThatThrownBy(() -> end(transport()).listen(address, plain(Role.PULL)))
        .hasMessageContaining("in use");
    MessageEnd push = connect(address, plain(Role.PUSH));
    Checks.get(push.peer);
    first.loop.close();
    Checks.get(push.ending);
    assertThat(Checks.get(connect(address, plain(Role.PUSH)).ending)).isEqualTo(Peer.Ending.LOST);
    assertThat(end(transport()).listen(address, plain(Role.PULL))).isEqualTo(address);
  }

  @Test
  void manyCallersAtOnceAreAllHeard() throws IOException {
    MessageEnd pull = end(transport());
    MessageAddress address = pull.listen(ANY_PORT, plain(Role.PULL));
    MessageLoop loop = end(caller()).loop;
    for (int i = 0; i < 100; i++) {
      loop.connect(
          address,
          plain(Role.PUSH),
          new Peer.Handler() {
            @Override
            public void connected(Peer peer) {
              peer.send(List.of(new byte[1]));
            }
          });
    }
    assertThat(Stream.generate(pull::next).limit(100).map(MessageEnd.Message::from))
        .doesNotHaveDuplicates();
  }

  private boolean isAdmitted(MessageAddress address) {
    MessageEnd push = connect(address, plain(Role.PUSH));
    return Checks.get(
        push.peer
            .thenApply(peer -> true)
            .applyToEither(push.ending.thenApply(how -> false), admitted -> admitted));
  }

  private MessageEnd end(MessageTransport transport) {
    var end = new MessageEnd(transport.open("contract"));
    loops.add(end.loop);
    return end;
  }

  private MessageEnd connect(MessageAddress address, SocketSettings settings) {
    MessageEnd end = end(caller());
    end.loop.connect(address, settings, end);
    return end;
  }

  private SocketSettings plain(Role role) {
    return settings(role, false, SERVER, CLIENT);
  }

  private SocketSettings settings(Role role, boolean curve, String own, String other) {
    String key = HexFormat.of().formatHex(transport().publicKey(HexFormat.of().parseHex(other)));
    return new SocketSettings(
        role, curve ? Optional.of(new Curve(own, Set.of(key))) : Optional.empty(), LIMIT, 1000);
  }
}
