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
import dev.sluice.protocol.pipestream.internal.session.Connection;
import dev.sluice.protocol.pipestream.internal.session.receive.ReceivedEntity;
import dev.sluice.protocol.pipestream.internal.session.send.HashedPayload;
import dev.sluice.protocol.pipestream.internal.session.send.SentEntity;
import dev.sluice.protocol.pipestream.internal.session.shared.Limits;
import dev.sluice.protocol.pipestream.internal.session.shared.Providers;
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
  final Providers providers =
      providers(() -> Optional.of(PROTOBUF), task -> blocking.execute(task));
  Connection client;
  Connection server;

  Pair(long seed, Map<String, String> options, BiConsumer<ReceivedEntity, Connection> receiver) {
    network = new Network(seed);
    Limits limits = Settings.of(options).limits(0);
    var address = new HostPort("127.0.0.1", 1);
    network.listen(
        address,
        null,
        link ->
            server =
                Connection.accept(
                    link, providers, limits, made -> entity -> receiver.accept(entity, made)));
    network.connect(
        address,
        null,
        link ->
            client =
                Connection.dial(
                    link,
                    "server",
                    providers,
                    limits,
                    made -> entity -> receiver.accept(entity, made)));
    settle();
  }

  static Providers providers(Supplier<Optional<Codec>> protobuf, Executor blocking) {
    return new Providers(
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

  HashedPayload chunk(String text) {
    return HashedPayload.of(List.of(UTF_8.encode(text)), providers.sha256());
  }

  SentEntity send(String text) {
    return client.entity(Envelope.EMPTY, chunk(text)).send();
  }

  SentEntity parent(String role) {
    return client.entity(Envelope.EMPTY.with(Envelope.ROLE, role), chunk("")).send();
  }
}
