package dev.sluice.protocol.pipestream.simulation;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.codec.Codec;
import dev.sluice.api.crypto.Crypto;
import dev.sluice.api.plugin.Counters;
import dev.sluice.api.stream.Spooler;
import dev.sluice.api.transport.HostPort;
import dev.sluice.codec.cbor.CborCodec;
import dev.sluice.codec.protobuf.internal.ProtobufCodec;
import dev.sluice.crypto.jdk.JdkCrypto;
import dev.sluice.protocol.pipestream.internal.session.Chunk;
import dev.sluice.protocol.pipestream.internal.session.Connection;
import dev.sluice.protocol.pipestream.internal.session.Incoming;
import dev.sluice.protocol.pipestream.internal.session.Limits;
import dev.sluice.protocol.pipestream.internal.session.Outgoing;
import dev.sluice.protocol.pipestream.internal.session.Toolkit;
import dev.sluice.protocol.pipestream.internal.transfer.Settings;
import dev.sluice.protocol.pipestream.internal.wire.Envelope;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.function.BiConsumer;
import java.util.function.Supplier;

/** Two connections, joined under simulated time. */
final class Pair {
  private static final Codec CBOR = new CborCodec();
  static final Codec PROTOBUF = new ProtobufCodec();

  final Network network;
  Executor blocking = Runnable::run;
  final Toolkit toolkit = toolkit(() -> Optional.of(PROTOBUF), task -> blocking.execute(task));
  Connection client;
  Connection server;

  Pair(long seed, Map<String, String> options, BiConsumer<Incoming, Connection> receiver) {
    network = new Network(seed);
    Limits limits = Settings.of(options).limits(0);
    var address = new HostPort("127.0.0.1", 1);
    network.listen(
        address,
        null,
        link ->
            server =
                Connection.accept(
                    link, toolkit, limits, made -> entity -> receiver.accept(entity, made)));
    network.connect(
        address,
        null,
        link ->
            client =
                Connection.dial(
                    link,
                    "server",
                    toolkit,
                    limits,
                    made -> entity -> receiver.accept(entity, made)));
    settle();
  }

  static Toolkit toolkit(Supplier<Optional<Codec>> protobuf, Executor blocking) {
    return new Toolkit(
        () -> CBOR,
        protobuf,
        Crypto.of(new JdkCrypto()),
        Spooler.withDefaults(),
        new Counters(),
        blocking);
  }

  void settle() {
    network.run(Duration.ofSeconds(1));
  }

  Chunk chunk(String text) {
    return Chunk.of(List.of(UTF_8.encode(text)), toolkit.sha256());
  }

  Outgoing send(String text) {
    return client.entity(Envelope.EMPTY, chunk(text)).send();
  }

  Outgoing parent(String role) {
    return client.entity(Envelope.EMPTY.with(Envelope.ROLE, role), chunk("")).send();
  }
}
