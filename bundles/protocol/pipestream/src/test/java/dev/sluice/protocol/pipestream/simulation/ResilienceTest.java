package dev.sluice.protocol.pipestream.simulation;

import static dev.sluice.protocol.pipestream.simulation.Cluster.steps;
import static dev.sluice.protocol.pipestream.simulation.Cluster.text;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.failedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.sluice.api.codec.Codec;
import dev.sluice.api.codec.Fields;
import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.plugin.Home;
import dev.sluice.api.route.CompletionPolicy;
import dev.sluice.api.route.Transfer;
import dev.sluice.api.step.Pause;
import dev.sluice.api.store.Batch;
import dev.sluice.api.store.Store;
import dev.sluice.api.store.StoreProvider;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.HostPort;
import dev.sluice.protocol.pipestream.internal.client.Peer;
import dev.sluice.protocol.pipestream.internal.server.Claims;
import dev.sluice.protocol.pipestream.internal.session.Connection;
import dev.sluice.protocol.pipestream.internal.session.send.HashedPayload;
import dev.sluice.protocol.pipestream.internal.session.send.SentEntity;
import dev.sluice.protocol.pipestream.internal.wire.ClaimCheck;
import dev.sluice.protocol.pipestream.internal.wire.Envelope;
import dev.sluice.protocol.pipestream.internal.wire.ErrorCode;
import dev.sluice.protocol.pipestream.internal.wire.Frame;
import dev.sluice.protocol.pipestream.internal.wire.Outcome;
import dev.sluice.protocol.pipestream.internal.wire.Policy;
import dev.sluice.store.sqlite.SqliteStores;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Layer 2. */
class ResilienceTest {
  private final Cluster cluster = new Cluster(2);
  @TempDir Path home;

  @AfterEach
  void leavesNothingBehind() {
    cluster.close();
    cluster.claims.ifPresent(Claims::close);
  }

  private static Policy policy(int retries, Duration timeout, Policy.Action action) {
    return new Policy(
        CompletionPolicy.STRICT, retries, Duration.ofMillis(5), timeout, action, action);
  }

  /** A worker on the one store, as after a restart, whose clock is some days ahead. */
  private String workerWithClaims(int port, int daysLater) throws IOException {
    cluster.claims.ifPresent(Claims::close);

    Clock clock = Clock.offset(Clock.system(ZoneOffset.UTC), Duration.ofDays(daysLater));
    cluster.claims =
        Optional.of(
            new Claims(this::openStore, cluster.providers, Duration.ofDays(1), 1 << 20, clock));
    return cluster.worker(port);
  }

  private Store openStore() throws IOException {
    return new SqliteStores(new Home(home))
        .open(Endpoint.parse(StoreProvider.DEFAULT, home), "claims");
  }

  private long deferOne() throws IOException {
    cluster.step(
        "approve",
        (metadata, text) -> {
          if (text.equals("b") && Pause.state(metadata).isEmpty()) {
            throw Pause.defer("needs approval");
          }
          return text + "!";
        });
    var spec =
        steps("split:bytes,size=1 approve join", workerWithClaims(1, 0))
            .withPolicy(CompletionPolicy.parse("lenient"));
    Transfer transfer = cluster.start(spec, text("abc"));
    Async.await(transfer.done());
    assertThat(cluster.committed).containsExactly("a!c!");
    cluster.committed.clear();
    Matcher claim =
        Pattern.compile("part 2: needs approval.* pipestream://127.0.0.1:1/claims/c(\\w+)")
            .matcher(transfer.missing().get(0));
    assertThat(claim.matches()).isTrue();
    return HexFormat.fromHexDigitsToLong(claim.group(1));
  }

  private ErrorCode redeem(String worker, String caller, long id, Sink sink) {
    try (Peer peer = cluster.peer(worker, caller)) {
      return peer.claims(OptionalLong.of(id), sink)
          .handle((outcome, failure) -> failure == null ? outcome : Outcome.failed(failure, false))
          .join()
          .code();
    }
  }

  @Test
  void claimIsRedeemedOnceAfterARestartByItsOwnerAlone() throws IOException {
    long id = deferOne();
    String restarted = workerWithClaims(2, 0);
    assertThat(redeem(restarted, "stranger", id, cluster::commit))
        .isEqualTo(ErrorCode.CLAIM_NOT_FOUND);
    assertThat(redeem(restarted, "me", id + 1, cluster::commit))
        .isEqualTo(ErrorCode.CLAIM_NOT_FOUND);
    List<CompletableFuture<ErrorCode>> rivals =
        Stream.generate(() -> Async.blocking(() -> redeem(restarted, "me", id, cluster::commit)))
            .limit(8)
            .toList();
    assertThat(rivals.stream().map(CompletableFuture::join))
        .containsOnlyOnce(ErrorCode.NO_ERROR)
        .contains(ErrorCode.CLAIM_NOT_FOUND);
    assertThat(cluster.committed).containsExactly("b!");
  }

  @Test
  void claimWhosePayloadHasChangedInTheStoreRunsNoStep() throws IOException {
    long id = deferOne();
    try (Store store = openStore()) {
      String first = "payload/" + ClaimCheck.reference(id) + "/" + "0".repeat(16);
      Async.await(
          store.commit(
              new Batch().put(first, "x".getBytes(UTF_8), Instant.now().plus(Duration.ofDays(1)))));
    }

    assertThat(redeem("127.0.0.1:1", "me", id, cluster::commit))
        .isEqualTo(ErrorCode.INTEGRITY_ERROR);
    assertThat(cluster.committed).isEmpty();
  }

  @Test
  void claimStoredWithoutAStoppingPointIsStillRedeemed() throws IOException {
    long id = deferOne();
    try (Store store = openStore()) {
      String key = "claim/" + ClaimCheck.reference(id);
      Codec cbor = cluster.providers.cbor().get();
      var older = new Fields();
      cbor.decode("claim", ByteBuffer.wrap(Async.await(store.get(key)).orElseThrow()))
          .asMap()
          .forEach((name, value) -> older.put(name, name.equals("validation") ? null : value));
      Async.await(
          store.commit(
              new Batch()
                  .put(key, cbor.encode("claim", older), Instant.now().plus(Duration.ofDays(1)))));
    }

    assertThat(redeem("127.0.0.1:1", "me", id, cluster::commit)).isEqualTo(ErrorCode.NO_ERROR);
    assertThat(cluster.committed).containsExactly("b!");
  }

  @Test
  void everyBitOfAClaimIdVariesAndARestartRepeatsNoId() throws IOException {
    cluster.inlets.add("default", stream -> failedFuture(Pause.defer("later")));
    var ids = new ArrayList<Long>();
    for (int port = 1; port <= 2; port++) {
      try (Peer peer = cluster.peer(workerWithClaims(port, 0), "me")) {
        for (int i = 0; i < 24; i++) {
          String reason =
              peer.send("default", text("a"), null)
                  .handle((unused, failure) -> StreamException.describe(failure))
                  .join();
          ids.add(HexFormat.fromHexDigitsToLong(reason.substring(reason.length() - 16)));
        }
      }
    }

    assertThat(ids).doesNotHaveDuplicates();
    assertThat(ids.stream().reduce(0L, (a, b) -> a | b)).isEqualTo(-1L);
    assertThat(ids.stream().reduce(-1L, (a, b) -> a & b)).isZero();
  }

  @Test
  void expiredClaimIsRefused() throws IOException {
    long id = deferOne();
    assertThat(redeem(workerWithClaims(2, 1), "me", id, cluster::commit))
        .isEqualTo(ErrorCode.CLAIM_EXPIRED);
  }

  @Test
  void claimOutlivesARedemptionWhoseSinkFails() throws IOException {
    long id = deferOne();
    assertThat(redeem("127.0.0.1:1", "me", id, stream -> failedFuture(new IOException("full"))))
        .isNotEqualTo(ErrorCode.NO_ERROR);
    await().until(() -> redeem("127.0.0.1:1", "me", id, cluster::commit) == ErrorCode.NO_ERROR);
    assertThat(cluster.committed).containsExactly("b!");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void stepThatYieldsGetsItsStateBack(boolean onWorker) throws IOException {
    cluster.step(
        "count",
        (metadata, text) -> {
          byte[] state = Pause.state(metadata).orElse(new byte[0]);
          if (state.length < 2) {
            throw Pause.yieldFor(
                Duration.ofMillis(2), Pause.Reason.RATE_LIMITED, new byte[state.length + 1]);
          }
          return text + state.length;
        });
    String[] workers = onWorker ? new String[] {cluster.worker(1)} : new String[0];
    assertThat(cluster.run(steps("split:bytes,size=1 count join", workers), "abcde"))
        .isEqualTo("a2b2c2d2e2");
  }

  @Test
  void tokenWorksOnceOnItsOwnConnectionAndOnlyForItsStoppingPoint() throws IOException {
    var resumed = new CopyOnWriteArrayList<Boolean>();
    cluster.inlets.add(
        "default",
        stream -> {
          resumed.add(Pause.state(stream.metadata()).isPresent());
          return resumed.size() < 3
              ? failedFuture(
                  Pause.yieldFor(Duration.ofDays(1), Pause.Reason.EXTERNAL_CALL, new byte[] {1}))
              : cluster.commit(stream);
        });
    cluster.worker(1);
    Connection connection = dial();
    var tokens = new LinkedBlockingQueue<ByteBuffer>();
    SentEntity entity =
        connection.entity(
            Envelope.EMPTY,
            HashedPayload.of(List.of(UTF_8.encode("a")), cluster.providers.sha256()));
    entity.onYield(frame -> tokens.add(frame.extension()));
    entity.send();

    ByteBuffer first = Async.await(Async.blocking(tokens::take));
    assertThatThrownBy(() -> resume(dial(), 1, first)).hasMessageContaining("unknown here");
    first.put(first.limit() - 1, (byte) ~first.get(first.limit() - 1));
    assertThatThrownBy(() -> resume(connection, 1, first)).hasMessageContaining("starts again");
    ByteBuffer second = Async.await(Async.blocking(tokens::take));
    resume(connection, 2, second);
    resume(connection, 2, second);
    assertThatThrownBy(() -> resume(connection, 3, second)).hasMessageContaining("has been used");
    Async.await(entity.done());
    assertThat(resumed).containsExactly(false, false, true);
  }

  @Test
  void receiverRetriesAsOftenAsThePolicyAllows() throws IOException {
    var attempts = new AtomicInteger();
    cluster.inlets.add(
        "default",
        stream ->
            attempts.incrementAndGet() % 3 == 0
                ? cluster.commit(stream)
                : failedFuture(new IOException("busy")));
    try (Peer peer = cluster.peer(cluster.worker(1), "me")) {
      Async.await(peer.send("default", text("a"), policy(2, Policy.FOREVER, Policy.Action.RETRY)));
      assertThatThrownBy(
              () ->
                  Async.await(
                      peer.send(
                          "default", text("b"), policy(1, Policy.FOREVER, Policy.Action.RETRY))))
          .hasMessage("127.0.0.1:1: busy");
    }
    assertThat(attempts).hasValue(5);
    assertThat(cluster.committed).containsExactly("a");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void partThatOutlastsItsTimeoutIsAbandoned(boolean onWorker) throws IOException {
    var never = new CompletableFuture<String>();
    cluster.step("hang", (metadata, text) -> text.equals("b") ? never.join() : text);
    String[] workers = onWorker ? new String[] {cluster.worker(1)} : new String[0];
    var spec =
        steps("split:bytes,size=1 hang join", workers)
            .withTimeout(Duration.ofSeconds(1))
            .withPolicy(CompletionPolicy.parse("quorum=0.5"));
    Transfer transfer = cluster.start(spec, text("abc"));
    Async.await(transfer.done());
    never.complete("");
    assertThat(cluster.committed).containsExactly("ac");
    assertThat(transfer.missing())
        .singleElement()
        .asString()
        .startsWith("part 2")
        .endsWith("timed out after 1.0 s");
  }

  private Connection dial() {
    var made = new CompletableFuture<Connection>();
    cluster.network.connect(
        new HostPort("127.0.0.1", 1),
        null,
        link -> {
          made.complete(
              Connection.dial(
                  link,
                  "worker",
                  cluster.providers,
                  Cluster.SETTINGS.limits(0),
                  connection -> entity -> {}));
          return made.join();
        });
    return made.join().ready().join();
  }

  private static void resume(Connection connection, long id, ByteBuffer token) {
    Async.await(connection.request(new Frame.Request(Frame.Request.Kind.RESUME, id, token)));
  }
}
