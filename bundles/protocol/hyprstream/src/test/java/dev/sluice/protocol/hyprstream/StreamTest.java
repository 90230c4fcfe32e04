package dev.sluice.protocol.hyprstream;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.plugin.Home;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.store.Store;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.CancelledException;
import dev.sluice.api.transport.message.MessageAddress;
import dev.sluice.api.transport.message.Peer;
import dev.sluice.api.transport.message.SocketSettings;
import dev.sluice.codec.capnp.CapnpCodec;
import dev.sluice.protocol.hyprstream.internal.proxy.ProxyOptions;
import dev.sluice.protocol.hyprstream.internal.wire.Chain;
import dev.sluice.protocol.hyprstream.internal.wire.Payloads;
import dev.sluice.protocol.hyprstream.internal.wire.Signer;
import dev.sluice.store.sqlite.SqliteStores;
import dev.sluice.transport.zeromq.ZeroMq;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The plain API over real sockets. */
@Timeout(60)
class StreamTest {
  private static final String ANY_PORT = "tcp://127.0.0.1:0";

  @TempDir Path folder;
  private final Deque<AutoCloseable> opened = new ArrayDeque<>();
  private Hyprstream hyprstream;
  private StreamKeys keys;

  @BeforeEach
  void start() {
    hyprstream = keep(new Hyprstream(new ZeroMq(), new CapnpCodec(), Rig.CRYPTO, folder));
    keys = hyprstream.newKey().agree(hyprstream.newKey().publicKey());
  }

  @AfterEach
  void stop() throws Exception {
    for (AutoCloseable resource : opened) {
      resource.close();
    }
    assertThat(Thread.getAllStackTraces().keySet())
        .noneMatch(thread -> thread.getName().startsWith("sluice-zeromq"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"blocks", "chunks"})
  void earlyAndLateSubscribersGetEveryToken(String format) throws IOException {
    StreamProxy proxy = serve(Map.of());
    Subscriber early = hyprstream.subscribe(proxy.subscribers(), keys, Map.of());
    Async.await(publish(proxy, Map.of("format", format), 300));
    assertThat(tokens(early)).isEqualTo(numbers(300));
    assertThat(tokens(hyprstream.subscribe(proxy.subscribers(), keys, Map.of())))
        .isEqualTo(numbers(300));
  }

  @Test
  void pacingCarriesAStreamFarLongerThanTheBuffer() throws IOException {
    StreamProxy proxy = serve(Map.of("max-pending", "10"));
    CompletableFuture<Void> sent = publish(proxy, Map.of("format", "chunks"), 20_000);
    assertThat(tokens(hyprstream.subscribe(proxy.subscribers(), keys, Map.of())))
        .isEqualTo(numbers(20_000));
    Async.await(sent);
  }

  @Test
  void subscriberThatDropsGetsEveryTokenOnce() throws IOException {
    StreamProxy proxy = serve(Map.of());
    Async.await(publish(proxy, Map.of("format", "chunks"), 300));
    int port = URI.create(proxy.subscribers()).getPort();
    var relay = keep(new ServerSocket(0, 5, InetAddress.getLoopbackAddress()));
    var connections = new AtomicInteger();
    Async.blocking(
        () -> {
          // Each connection is cut a little later than the one before, in the middle of a message.
          while (true) {
            try (Socket near = relay.accept();
                Socket far = new Socket(InetAddress.getLoopbackAddress(), port)) {
              Async.blocking(() -> near.getInputStream().transferTo(far.getOutputStream()));
              InputStream in = far.getInputStream();
              var piece = new byte[1000];
              for (int left = 30_001 * connections.incrementAndGet(); left > 0; ) {
                int count = in.read(piece, 0, Math.min(left, piece.length));
                if (count < 0) {
                  break;
                }
                near.getOutputStream().write(piece, 0, count);
                left -= count;
              }
            }
          }
        });
    assertThat(tokens(hyprstream.subscribe("127.0.0.1:" + relay.getLocalPort(), keys, Map.of())))
        .isEqualTo(numbers(300));
    assertThat(connections).hasValueGreaterThan(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"blocks", "chunks"})
  void publisherCarriesOnAcrossARestartOfTheProxy(String format) throws IOException {
    StreamProxy proxy = serve(Map.of());
    Subscriber subscriber = hyprstream.subscribe(proxy.subscribers(), keys, Map.of());
    Publisher publisher = hyprstream.publish(proxy.publishers(), keys, Map.of("format", format));
    var tokens = new CopyOnWriteArrayList<String>();
    CompletableFuture<?> read = Async.blocking(() -> subscriber.forEachToken(tokens::add));
    List<String> all = numbers(300);
    all.subList(0, 100).forEach(publisher::token);
    await().until(() -> !tokens.isEmpty());

    all.subList(100, 200).forEach(publisher::token);
    restart(proxy);
    all.subList(200, 300).forEach(publisher::token);
    Async.await(publisher.complete());
    Async.await(read);
    assertThat(tokens).isEqualTo(all);
  }

  /** Both cases at once, since each takes seconds. */
  @Test
  void subscriberIsToldThatItsPublisherIsGoneAloneOrWithTheProxy() throws IOException {
    Subscriber alone = abandonedAt(serve(Map.of()));
    StreamProxy proxy = serve(Map.of());
    Subscriber withTheProxy = abandonedAt(proxy);
    restart(proxy);

    var ends =
        Stream.of(alone, withTheProxy).map(each -> Async.blocking(() -> tokens(each))).toList();

    for (CompletableFuture<?> end : ends) {
      assertThatThrownBy(end::join).hasMessageContaining("has not come back");
    }
  }

  private Subscriber abandonedAt(StreamProxy proxy) throws IOException {
    Subscriber subscriber =
        hyprstream.subscribe(proxy.subscribers(), keys, Map.of("timeout", "1h"));
    try (var doomed = new Hyprstream(new ZeroMq(), new CapnpCodec(), Rig.CRYPTO, folder)) {
      doomed.publish(proxy.publishers(), keys, Map.of()).token("half");
      assertThat(Async.await(subscriber.receive())).hasSize(1);
    }
    return subscriber;
  }

  @Test
  void bufferThatNoLongerReachesBackIsAGap() throws IOException {
    StreamProxy proxy = serve(Map.of("max-pending", "10"));
    Async.await(publish(proxy, Map.of("format", "chunks", "pace", "false"), 50));
    Subscriber late =
        hyprstream.subscribe(proxy.subscribers(), keys, Map.of("gap-timeout", "300ms"));
    assertThatThrownBy(() -> Async.await(late.receive()))
        .isInstanceOf(GapException.class)
        .hasMessageContaining("missing");
    assertThat(proxy.counters().get("hyprstream.dropped.overflow")).isEqualTo(41);
  }

  @ParameterizedTest
  @CsvSource({"changed,false", "dropped,false", "cut,false", "reordered,true", "injected,true"})
  void tamperingIsMendedOrReported(String harm, boolean mended) throws IOException {
    StreamProxy proxy = serve(Map.of("resumes", ANY_PORT));
    var chain = new Chain(Rig.WIRE, Rig.CRYPTO, keys);
    var messages = new ArrayList<byte[]>();
    numbers(4).forEach(text -> messages.add(chain.chunk(new StreamPayload.Token("", text)).get(0)));
    messages.add(
        chain.chunk(new StreamPayload.Complete("", 4, "stop", Duration.ZERO, 0, 0, 0)).get(0));
    byte[] foreign =
        Rig.WIRE.encode(
            "StreamChunk",
            Rig.WIRE
                .decode("StreamChunk", messages.get(2))
                .put(
                    "data",
                    Rig.WIRE.encode(
                        "StreamPayload", Payloads.write(new StreamPayload.Token("", "evil")))));
    switch (harm) {
      case "changed" -> messages.set(2, foreign);
      case "dropped" -> messages.remove(2);
      case "cut" -> messages.remove(4);
      case "reordered" -> Collections.swap(messages, 2, 3);
      default -> messages.add(2, foreign);
    }

    var signer = new Signer(Rig.CRYPTO, Files.readString(folder.resolve("hyprstream.key")).strip());
    messages.add(
        0,
        Rig.WIRE.sign(
            Rig.WIRE.registration(keys.topic(), Instant.now(), Duration.ofMinutes(1), false),
            signer));
    push(proxy, messages);
    await().until(() -> proxy.counters().get("hyprstream.registered") == 1);
    Subscriber subscriber =
        hyprstream.subscribe(
            proxy.subscribers(),
            keys,
            Map.of(
                "timeout",
                mended ? "30s" : "1s",
                "gap-timeout",
                "2s",
                "resumes",
                proxy.resumes().orElseThrow()));
    var got = new ArrayList<String>();
    if (mended) {
      subscriber.forEachToken(got::add);
    } else {
      assertThatThrownBy(() -> subscriber.forEachToken(got::add)).isInstanceOf(GapException.class);
    }
    assertThat(got).isEqualTo(numbers(mended || harm.equals("cut") ? 4 : 2));
  }

  @Test
  void untrustedPublisherIsToldWhy() throws IOException {
    Path key = Files.writeString(folder.resolve("other.key"), "77".repeat(32));
    CompletableFuture<Void> sent =
        publish(serve(Map.of()), Map.of("signing-key", key.toString()), 10);
    assertThatThrownBy(() -> Async.await(sent)).hasMessageContaining("trusted-signers");
  }

  @Test
  void storeRemembersNoncesAcrossARestart() throws IOException {
    Store store =
        keep(
            new SqliteStores(new Home(folder))
                .open(Endpoint.parse("sqlite:", folder), "hyprstream"));
    var signer = new Signer(Rig.CRYPTO, "77".repeat(32));
    byte[] registration =
        Rig.WIRE.sign(
            Rig.WIRE.registration(keys.topic(), Instant.now(), Duration.ofMinutes(1), false),
            signer);
    for (String counter : List.of("hyprstream.registered", "hyprstream.refused.replayed")) {
      try (StreamProxy proxy =
          hyprstream.serve(
              store,
              Map.of(
                  "publishers",
                  ANY_PORT,
                  "subscribers",
                  ANY_PORT,
                  "trusted-signers",
                  signer.publicKey()))) {
        push(proxy, List.of(registration));
        await().untilAsserted(() -> assertThat(proxy.counters().get(counter)).isEqualTo(1));
      }
    }
  }

  @Test
  void heartbeatsKeepAQuietStreamAliveAndClosingCancelsIt() throws IOException {
    StreamProxy proxy = serve(Map.of());
    Subscriber subscriber = hyprstream.subscribe(proxy.subscribers(), keys, Map.of());
    try (Publisher quiet =
        hyprstream.publish(proxy.publishers(), keys, Map.of("heartbeat", "1ms"))) {
      assertThat(Async.await(subscriber.receive())).startsWith(new StreamPayload.Heartbeat(""));
    }
    assertThatThrownBy(() -> tokens(subscriber)).isInstanceOf(CancelledException.class);
  }

  @Test
  void closingFailsWhatIsUnderWay() throws IOException {
    Subscriber subscriber = hyprstream.subscribe(serve(Map.of()).subscribers(), keys, Map.of());
    hyprstream.close();
    assertThatThrownBy(() -> tokens(subscriber)).hasMessageContaining("has stopped");
  }

  @Test
  void plainListenerIsForLoopbackOnly() {
    assertThatThrownBy(
            () ->
                ProxyOptions.check(
                    Options.parse(ProxyOptions.ALL, Map.of("publishers", "tcp://*:5555"), folder)))
        .hasMessageContaining("curve-clients");
  }

  /** Sends whatever it is given to the publishers' socket. */
  private void push(StreamProxy proxy, List<byte[]> messages) {
    keep(new ZeroMq().open("raw"))
        .connect(
            MessageAddress.parse(proxy.publishers()),
            new SocketSettings(SocketSettings.Role.PUSH, Optional.empty(), 512, 1),
            new Peer.Handler() {
              @Override
              public void connected(Peer peer) {
                messages.forEach(message -> peer.send(List.of(message)));
              }
            });
  }

  private StreamProxy serve(Map<String, String> options) throws IOException {
    var all = new HashMap<>(options);
    all.putAll(Map.of("publishers", ANY_PORT, "subscribers", ANY_PORT));
    return keep(hyprstream.serve(all));
  }

  private void restart(StreamProxy proxy) throws IOException {
    proxy.close();
    keep(
        hyprstream.serve(
            Map.of("publishers", proxy.publishers(), "subscribers", proxy.subscribers())));
  }

  private CompletableFuture<Void> publish(
      StreamProxy proxy, Map<String, String> options, int count) {
    return Async.blocking(
            () -> {
              Publisher publisher = hyprstream.publish(proxy.publishers(), keys, options);
              numbers(count).forEach(publisher::token);
              return publisher;
            })
        .thenCompose(Publisher::complete);
  }

  private static List<String> tokens(Subscriber subscriber) {
    var tokens = new ArrayList<String>();
    assertThat(subscriber.forEachToken(tokens::add).tokensGenerated()).isEqualTo(tokens.size());
    return tokens;
  }

  private static List<String> numbers(int count) {
    return IntStream.range(0, count).mapToObj(Integer::toString).toList();
  }

  private <T extends AutoCloseable> T keep(T resource) {
    opened.push(resource);
    return resource;
  }
}
