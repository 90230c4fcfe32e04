package dev.sluice.itests.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.crypto.Crypto;
import dev.sluice.crypto.bouncycastle.LightweightCrypto;
import dev.sluice.crypto.jdk.JdkCrypto;
import dev.sluice.crypto.jdk.KeccakCrypto;
import dev.sluice.protocol.iota.Address;
import dev.sluice.protocol.iota.Author;
import dev.sluice.protocol.iota.Branching;
import dev.sluice.protocol.iota.Iota;
import dev.sluice.protocol.iota.Packet;
import dev.sluice.protocol.iota.PacketReader;
import dev.sluice.protocol.iota.Payloads;
import dev.sluice.protocol.iota.Seed;
import dev.sluice.protocol.iota.Transport;
import dev.sluice.protocol.iota.ddml.Bytes;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The first byte picks a message of a channel, and the rest flips its bits. With that forgery at
 * the address ahead of the real one, a reader still gets just what was published.
 */
final class IotaChannelTarget implements Target, Transport {
  private static final Seed READER = new Seed("r".repeat(64));
  private final Iota iota =
      new Iota(Crypto.of(new JdkCrypto(), new KeccakCrypto(), new LightweightCrypto()));
  private final Map<Address, Bytes> messages = new LinkedHashMap<>();
  private final Address announcement;
  private Map<Address, Bytes> forged = Map.of();

  IotaChannelTarget() {
    Author author = iota.create(this, new Seed("a".repeat(64)), Branching.MULTI_BRANCH);
    announcement = author.announcement();
    author.accept(iota.subscriber(this, READER, announcement).subscribe());
    author.publish(Payloads.signed(Bytes.utf8("open"), Bytes.utf8("signed")));
    author.publish(Payloads.tagged(Bytes.utf8("open"), Bytes.utf8("tagged")));
  }

  @Override
  public List<byte[]> seeds() {
    return IntStream.range(0, messages.size())
        .mapToObj(i -> ByteBuffer.allocate(300).put((byte) i).array())
        .toList();
  }

  @Override
  public void parse(byte[] input) {
    if (input.length == 0) {
      return;
    }
    Address address = List.copyOf(messages.keySet()).get(Math.floorMod(input[0], messages.size()));
    byte[] forgery =
        Arrays.copyOf(
            messages.get(address).toArray(),
            Math.min(input.length - 1, messages.get(address).length() + (input[0] < 0 ? 8 : 0)));
    for (int i = 0; i < forgery.length; i++) {
      forgery[i] ^= input[i + 1];
    }
    forged = Map.of(address, Bytes.of(forgery));
    PacketReader reader = iota.subscriber(this, READER, announcement).read();
    assertThat(
            Stream.generate(reader::next)
                .takeWhile(Optional::isPresent)
                .map(Optional::orElseThrow)
                .map(Packet::masked)
                .map(Bytes::text))
        .containsExactly("signed", "tagged");
  }

  @Override
  public void send(Address address, Bytes message) {
    messages.put(address, message);
  }

  @Override
  public Stream<Bytes> fetch(Address address) {
    return Stream.of(forged, messages).flatMap(held -> Stream.ofNullable(held.get(address)));
  }
}
