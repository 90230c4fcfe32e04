package dev.sluice.itests.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.codec.Codec;
import dev.sluice.api.crypto.Crypto;
import dev.sluice.api.plugin.Counters;
import dev.sluice.api.stream.Spooler;
import dev.sluice.api.transport.multiplexed.Link;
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
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Function;
import java.util.logging.Logger;

/** All that one end of a connection sends, into a server and into a client with work under way. */
final class PipeStreamTarget implements Target {
  private static final Logger LOG = Logger.getLogger(Connection.class.getName());

  private final List<Throwable> bugs = new ArrayList<>();
  private final Limits limits = Settings.of(Map.of()).limits(1);
  private final Codec cbor = new CborCodec();
  private final Providers providers =
      new Providers(
          () -> cbor,
          () -> Optional.of(new ProtobufCodec()),
          Crypto.of(new JdkCrypto()),
          Spooler.withDefaults(),
          new Counters(),
          Runnable::run);

  /** A connection closes over any exception, and logs those that it did not expect. */
  PipeStreamTarget() {
    LOG.setFilter(
        entry -> {
          Optional.ofNullable(entry.getThrown()).ifPresent(bugs::add);
          return false;
        });
  }

  /** The two halves of a real conversation. */
  @Override
  public List<byte[]> seeds() {
    var time = new Timeline();
    List<RecordedLink> links = List.of(new RecordedLink(time), new RecordedLink(time));
    List<Connection> ends = List.of(client(links.get(0)), server(links.get(1)));
    var played = new int[2];
    for (int turn = 0; turn < 20; turn++) {
      int from = turn % 2;
      time.pass(10);
      byte[] sent = links.get(from).record.toByteArray();
      links.get(1 - from).play(ByteBuffer.wrap(sent).position(played[from]), ends.get(1 - from));
      played[from] = sent.length;
    }
    assertThat(ends).allMatch(Connection::isIdle);
    return links.stream().map(link -> link.record.toByteArray()).toList();
  }

  @Override
  public void parse(byte[] input) {
    for (Function<Link, Connection> end :
        List.<Function<Link, Connection>>of(this::server, this::client)) {
      var time = new Timeline();
      var link = new RecordedLink(time);
      Connection connection = end.apply(link);
      link.play(ByteBuffer.wrap(input), connection);
      connection.onClosed(OptionalInt.empty(), "the input has ended");
      time.pass(1000);
      assertThat(bugs).isEmpty();
      assertThat(providers.spooler().bytesInMemory()).as("bytes still held").isZero();
    }
  }

  private Connection server(Link link) {
    return Connection.accept(link, providers, limits, made -> PipeStreamTarget::take);
  }

  private Connection client(Link link) {
    Connection client =
        Connection.dial(link, "server", providers, limits, made -> PipeStreamTarget::take);
    client
        .ready()
        .thenRun(
            () -> {
              client.entity(Envelope.EMPTY.with(Envelope.NAME, "a"), chunk("alone")).send();
              SentEntity parent =
                  client
                      .entity(Envelope.EMPTY.with(Envelope.ROLE, Envelope.SEQUENCE), chunk(""))
                      .send();
              parent.child(Envelope.EMPTY, chunk("first")).send();
              parent.child(Envelope.EMPTY, chunk("second")).send();
              parent.barrier();
              parent.seal();
              client.checkpoint();
            });
    return client;
  }

  private static void take(ReceivedEntity entity) {
    entity.endWith(
        entity.isParent() ? entity.children(PipeStreamTarget::take) : completedFuture(null));
  }

  private HashedPayload chunk(String text) {
    return HashedPayload.of(List.of(UTF_8.encode(text)), providers.sha256());
  }
}
