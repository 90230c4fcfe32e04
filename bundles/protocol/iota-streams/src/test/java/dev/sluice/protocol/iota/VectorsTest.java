package dev.sluice.protocol.iota;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.codec.Fields;
import dev.sluice.codec.json.JsonCodec;
import dev.sluice.protocol.iota.ddml.Bytes;
import dev.sluice.protocol.iota.ddml.Ddml;
import dev.sluice.protocol.iota.ddml.Ddml.Unwrapped;
import dev.sluice.protocol.iota.ddml.Spongos;
import dev.sluice.protocol.iota.internal.message.Content;
import dev.sluice.protocol.iota.internal.message.Message;
import dev.sluice.protocol.iota.internal.message.Messages;
import dev.sluice.protocol.iota.internal.message.PreSharedKey;
import dev.sluice.protocol.iota.internal.node.Blake2b;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Against messages captured from the npm package {@code @iota/streams} 1.2.1. */
class VectorsTest {
  private static final Fields VECTORS = load();

  private final Ddml ddml = new Ddml(Shelf.CRYPTO);

  static Stream<Named<Fields>> channels() {
    return named("channels");
  }

  static Stream<Named<Fields>> spongos() {
    return named("spongos");
  }

  @ParameterizedTest
  @MethodSource("spongos")
  void spongosGivesTheSameBytes(Fields vector) {
    Spongos spongos = ddml.spongos();
    for (Fields step : vector.list("steps", Fields.class)) {
      switch (text(step, "op")) {
        case "absorb" -> spongos.absorb(hex(step, "in"));
        case "commit" -> spongos.commit();
        case "join" -> spongos.join(hex(step, "in"));
        case "encrypt" -> assertThat(spongos.encrypt(hex(step, "in"))).isEqualTo(hex(step, "out"));
        case "decrypt" -> assertThat(spongos.decrypt(hex(step, "in"))).isEqualTo(hex(step, "out"));
        default ->
            assertThat(spongos.squeeze(step.get("in", Long.class).intValue()))
                .isEqualTo(hex(step, "out"));
      }
    }
    assertThat(spongos.linkState()).isEqualTo(hex(vector, "link_state"));
  }

  @ParameterizedTest
  @MethodSource("channels")
  void eachMessageOpensForExactlyThoseWhoMayReadIt(Fields channel) {
    for (String name : channel.get("users", Fields.class).asMap().keySet()) {
      Messages user = user(channel, name);
      var states = new HashMap<Bytes, Bytes>();
      for (Fields vector : messages(channel)) {
        Address address = address(vector);
        if (text(vector, "sender").equals(name)) {
          states.put(address.id(), derived(vector, "link_state"));
          continue;
        }
        Unwrapped<Message> found =
            user.unwrap(
                address, hex(vector, "bytes"), link -> states.getOrDefault(link, Bytes.EMPTY));
        boolean readable = !(found.message().content() instanceof Content.Unreadable);
        assertThat(readable)
            .as("%s reads %s", name, text(vector, "name"))
            .isEqualTo(vector.list("readable_by", String.class).contains(name));
        if (readable) {
          assertThat(found.linkState()).isEqualTo(derived(vector, "link_state"));
          states.put(address.id(), found.linkState());
        }
        if (found.message().content() instanceof Content.Data data) {
          assertThat(data.payloads()).isEqualTo(payloads(vector));
        }
      }
    }
  }

  @ParameterizedTest
  @MethodSource("channels")
  void deterministicMessagesWrapToTheSameBytes(Fields channel) {
    UnaryOperator<Bytes> states = allStates(channel);
    for (Fields vector : messages(channel)) {
      Address address = address(vector);
      assertThat(new Blake2b(Shelf.CRYPTO).of(address.bytes())).isEqualTo(hex(vector, "index"));
      if (!Set.of("keyload", "subscribe").contains(text(vector, "type"))) {
        Message message =
            user(channel, "eve").unwrap(address, hex(vector, "bytes"), states).message();
        Messages sender = user(channel, text(vector, "sender"));
        assertThat(sender.address(message)).isEqualTo(address);
        assertThat(sender.wrap(address, message, states.apply(message.link())).bytes().hex())
            .isEqualTo(text(vector, "bytes"));
      }
    }
  }

  /** A Sequence has no MAC, and a Keyload is checked in {@link WeaknessesTest}. */
  @ParameterizedTest
  @ValueSource(strings = {"announce", "sub-alice", "s1", "t1", "t2", "unsub-bob"})
  void anyFlippedBitIsRefused(String name) {
    Fields channel = VECTORS.list("channels", Fields.class).get(0);
    Fields vector =
        messages(channel).stream()
            .filter(one -> text(one, "name").equals(name))
            .findAny()
            .orElseThrow();
    Messages author = user(channel, "author");
    UnaryOperator<Bytes> states = allStates(channel);
    Bytes bytes = hex(vector, "bytes");
    for (int bit = 0; bit < 8 * bytes.length(); bit++) {
      assertThat(
              author
                  .tryUnwrap(address(vector), Shelf.flip(bytes, bit), states)
                  .filter(found -> !(found.message().content() instanceof Content.Unreadable)))
          .as("bit %d", bit)
          .isEmpty();
    }
  }

  @ParameterizedTest
  @MethodSource("channels")
  void pollingFindsEachPacketThatAUserMayRead(Fields channel) {
    var shelf = new Shelf();
    messages(channel).forEach(vector -> shelf.send(address(vector), hex(vector, "bytes")));
    for (String name : List.of("alice", "pat", "eve")) {
      Subscriber user =
          Shelf.IOTA.subscriber(shelf, seed(channel, name), address(messages(channel).get(0)));
      if (name.equals("pat")) {
        user.hold(psk(channel));
      }
      List<Address> expected =
          messages(channel).stream()
              .filter(vector -> vector.find("masked", String.class).isPresent())
              .filter(
                  vector ->
                      text(vector, "sender").equals(name)
                          || vector.list("readable_by", String.class).contains(name))
              .map(VectorsTest::address)
              .toList();
      assertThat(Shelf.packets(user.read()))
          .extracting(Packet::address)
          .as(name)
          .containsExactlyInAnyOrderElementsOf(expected);
    }
  }

  private Messages user(Fields channel, String name) {
    Messages user = Shelf.messagesOf(seed(channel, name).text(), address(messages(channel).get(0)));
    if (name.equals("author") || name.equals("pat")) {
      user.hold(PreSharedKey.of(ddml, psk(channel)));
    }
    return user;
  }

  private static UnaryOperator<Bytes> allStates(Fields channel) {
    Map<Bytes, Bytes> states =
        messages(channel).stream()
            .collect(
                Collectors.toMap(
                    vector -> address(vector).id(), vector -> derived(vector, "link_state")));
    return link -> states.getOrDefault(link, Bytes.EMPTY);
  }

  private static Payloads payloads(Fields vector) {
    return new Payloads(
        hex(vector, "public"), hex(vector, "masked"), text(vector, "type").equals("signed"));
  }

  private static Seed seed(Fields channel, String name) {
    return new Seed(text(channel.get("users", Fields.class).get(name, Fields.class), "seed"));
  }

  private static Seed psk(Fields channel) {
    return new Seed(text(channel.get("psks", Fields.class).get("pat", Fields.class), "seed"));
  }

  private static List<Fields> messages(Fields channel) {
    return channel.list("messages", Fields.class);
  }

  private static Address address(Fields vector) {
    return Address.parse(text(vector, "address"));
  }

  private static Bytes derived(Fields vector, String key) {
    return hex(vector.get("derived", Fields.class), key);
  }

  private static Bytes hex(Fields fields, String key) {
    return Bytes.fromHex(text(fields, key));
  }

  private static String text(Fields fields, String key) {
    return fields.get(key, String.class);
  }

  private static Stream<Named<Fields>> named(String key) {
    return VECTORS.list(key, Fields.class).stream().map(one -> Named.of(text(one, "name"), one));
  }

  private static Fields load() {
    try (InputStream in = VectorsTest.class.getResourceAsStream("vectors.json")) {
      return new JsonCodec().decode("vectors", ByteBuffer.wrap(in.readAllBytes()));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
