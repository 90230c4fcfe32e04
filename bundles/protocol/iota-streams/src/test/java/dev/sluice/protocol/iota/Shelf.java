package dev.sluice.protocol.iota;

import dev.sluice.api.crypto.Crypto;
import dev.sluice.api.stream.StreamException;
import dev.sluice.crypto.bouncycastle.LightweightCrypto;
import dev.sluice.crypto.jdk.JdkCrypto;
import dev.sluice.crypto.jdk.KeccakCrypto;
import dev.sluice.protocol.iota.ddml.Bytes;
import dev.sluice.protocol.iota.ddml.Ddml;
import dev.sluice.protocol.iota.internal.message.Envelope;
import dev.sluice.protocol.iota.internal.message.Messages;
import dev.sluice.protocol.iota.internal.message.User;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** A transport in memory that counts fetches and can be made to fail, and what tests share. */
public final class Shelf implements Transport {
  public static final Crypto CRYPTO =
      Crypto.of(new JdkCrypto(), new KeccakCrypto(), new LightweightCrypto());
  static final Iota IOTA = new Iota(CRYPTO);

  final Map<Address, List<Bytes>> messages = new HashMap<>();
  final List<Envelope> offered = new ArrayList<>();
  int sendsLeft = Integer.MAX_VALUE;
  long fetches;

  /** A send that fails has still shown its bytes. */
  @Override
  public void send(Address address, Bytes message) {
    offered.add(new Envelope(address, message));
    if (sendsLeft-- <= 0) {
      throw new StreamException("the shelf is out of reach");
    }
    messages.computeIfAbsent(address, unused -> new ArrayList<>()).add(message);
  }

  @Override
  public Stream<Bytes> fetch(Address address) {
    fetches++;
    return List.copyOf(messages.getOrDefault(address, List.of())).stream();
  }

  static Payloads secret(String text) {
    return Payloads.signed(Bytes.EMPTY, Bytes.utf8(text));
  }

  static List<Packet> packets(PacketReader reader) {
    return Stream.generate(reader::next).takeWhile(Optional::isPresent).map(Optional::get).toList();
  }

  static List<String> texts(PacketReader reader) {
    return packets(reader).stream().map(packet -> packet.masked().text()).toList();
  }

  static Messages messagesOf(String seed, Address channel) {
    var ddml = new Ddml(CRYPTO);
    return new Messages(ddml, User.of(ddml, new Seed(seed)), channel.channel(), false);
  }

  static Bytes flip(Bytes bytes, int bit) {
    byte[] changed = bytes.toArray();
    changed[bit / 8] ^= (byte) (1 << (bit % 8));
    return Bytes.of(changed);
  }
}
