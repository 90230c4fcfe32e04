package dev.sluice.itests.benchmarks;

import dev.sluice.api.crypto.Crypto;
import dev.sluice.api.stream.Async;
import dev.sluice.api.transport.message.MessageTransport;
import dev.sluice.codec.capnp.CapnpCodec;
import dev.sluice.crypto.bouncycastle.BouncyCastleCrypto;
import dev.sluice.crypto.jdk.JdkCrypto;
import dev.sluice.itests.support.Ports;
import dev.sluice.protocol.hyprstream.Hyprstream;
import dev.sluice.protocol.hyprstream.Publisher;
import dev.sluice.protocol.hyprstream.StreamKeys;
import dev.sluice.protocol.hyprstream.StreamProxy;
import dev.sluice.protocol.hyprstream.Subscriber;
import java.io.IOException;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Stream;

/** hyprstream's proxy, and a bare libzmq forwarder in its place. */
final class Tokens {
  private static final String TOKEN = " token";
  private static final int CHUNK_BYTES = 256;

  private final Hyprstream hyprstream;
  private final StreamKeys keys;

  Tokens(MessageTransport transport) {
    hyprstream =
        new Hyprstream(
            transport,
            new CapnpCodec(),
            Crypto.of(new JdkCrypto(), new BouncyCastleCrypto()),
            Benchmarks.SCRATCH.resolve("keys"));
    keys = hyprstream.newKey().agree(hyprstream.newKey().publicKey());
  }

  /** libzmq clients send three-frame blocks on a topic that a publisher has registered. */
  double proxied() throws IOException {
    StreamProxy proxy =
        hyprstream.serve(
            Map.of("publishers", "tcp://127.0.0.1:0", "subscribers", "tcp://127.0.0.1:0"));
    hyprstream.publish(proxy.publishers(), keys, Map.of("pace", "false", "heartbeat", "1h"));
    return load("", proxy.publishers(), proxy.subscribers());
  }

  /** Publisher, proxy and subscriber with their defaults, the last verifying each block. */
  double verified() throws IOException {
    StreamProxy proxy =
        hyprstream.serve(
            Map.of("publishers", "tcp://127.0.0.1:0", "subscribers", "tcp://127.0.0.1:0"));
    Subscriber subscriber = hyprstream.subscribe(proxy.subscribers(), keys, Map.of());
    Publisher publisher = hyprstream.publish(proxy.publishers(), keys, Map.of());
    var count = new LongAdder();
    var failed = new CompletableFuture<Void>();
    Callable<Void> publishing =
        () -> {
          while (true) {
            publisher.token(TOKEN);
          }
        };
    Stream.of(
            Async.blocking(publishing),
            Async.blocking(() -> subscriber.forEachToken(token -> count.increment())))
        .forEach(
            side -> side.whenComplete((unused, failure) -> failed.completeExceptionally(failure)));
    return ClosedLoop.rate(count::sum, failed);
  }

  double bare() throws IOException {
    String pull = "tcp://" + Ports.freeTcp();
    String xpub = "tcp://" + Ports.freeTcp();
    return load("./zmq forward %s %s & trap \"kill $!\" EXIT;".formatted(pull, xpub), pull, xpub);
  }

  private double load(String before, String pull, String xpub) {
    String script = "cc -O2 -o zmq ../src/main/peers/zmq.c -lzmq; %s ./zmq load %s %s %s %d %d";
    return Double.parseDouble(
        Benchmarks.shell(script.formatted(before, pull, xpub, keys.topic(), CHUNK_BYTES, 3)));
  }
}
