package dev.sluice.protocol.iota;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.codec.CodecException;
import dev.sluice.protocol.iota.ddml.Bytes;
import dev.sluice.protocol.iota.ddml.Ddml;
import dev.sluice.protocol.iota.ddml.DdmlException;
import dev.sluice.protocol.iota.internal.message.Frames;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FramingTest {
  private final Shelf shelf = new Shelf();
  private final Author author =
      Shelf.IOTA.create(shelf, new Seed("author"), Branching.SINGLE_BRANCH);

  private Address publish(int length) {
    return author.publish(
        Payloads.tagged(new Ddml(Shelf.CRYPTO).hash(length, Bytes.utf8("x")), Bytes.EMPTY));
  }

  @Property(seed = "1024", tries = 60)
  void framesInAnyOrderRebuildTheMessage(
      @ForAll @IntRange(max = 3000) int length,
      @ForAll @IntRange(min = 1, max = 1024) int payload,
      @ForAll Random random) {
    Bytes message = shelf.messages.get(publish(length)).get(0);
    var frames = new ArrayList<>(Frames.split(message, payload));
    Bytes header = frames.remove(0);
    Collections.shuffle(frames, random);

    assertThat(Frames.join(header, frames)).isEqualTo(message);
    frames.set(0, Shelf.flip(frames.get(0), 1));
    assertThatThrownBy(() -> Frames.join(header, frames)).isInstanceOf(DdmlException.class);
  }

  @Test
  void aByteIsTwoTrytes() {
    assertThat(LegacyTangle.toTrytes(Bytes.fromHex("001bff"))).isEqualTo("999ALI");
    assertThat(LegacyTangle.fromTrytes("999ALI").hex()).isEqualTo("001bff");
    assertThatThrownBy(() -> LegacyTangle.fromTrytes("MI")).isInstanceOf(CodecException.class);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void bundlesAreReadOnlyWhereTheTransportSaysThatItPads(boolean pads) {
    Address packet = publish(2500);
    var tangle =
        new Transport() {
          @Override
          public void send(Address address, Bytes message) {
            shelf.send(address, message);
          }

          @Override
          public Stream<Bytes> fetch(Address address) {
            return shelf
                .fetch(address)
                .map(
                    message ->
                        address.equals(packet)
                            ? LegacyTangle.fromBundle(LegacyTangle.toBundle(address, message))
                            : message);
          }

          @Override
          public boolean pads() {
            return pads;
          }
        };

    assertThat(LegacyTangle.toBundle(packet, shelf.messages.get(packet).get(0)))
        .hasSize(3)
        .extracting(LegacyTangle::addressOf)
        .containsOnly(packet);
    assertThat(
            Shelf.packets(
                Shelf.IOTA.subscriber(tangle, new Seed("eve"), author.announcement()).read()))
        .hasSize(pads ? 1 : 0);
  }
}
