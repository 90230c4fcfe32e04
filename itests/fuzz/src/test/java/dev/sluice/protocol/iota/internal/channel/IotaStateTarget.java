package dev.sluice.protocol.iota.internal.channel;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.crypto.Crypto;
import dev.sluice.api.stream.StreamException;
import dev.sluice.crypto.bouncycastle.LightweightCrypto;
import dev.sluice.crypto.jdk.JdkCrypto;
import dev.sluice.crypto.jdk.KeccakCrypto;
import dev.sluice.itests.fuzz.Target;
import dev.sluice.protocol.iota.Address;
import dev.sluice.protocol.iota.Author;
import dev.sluice.protocol.iota.Branching;
import dev.sluice.protocol.iota.Iota;
import dev.sluice.protocol.iota.PacketReader;
import dev.sluice.protocol.iota.Payloads;
import dev.sluice.protocol.iota.Seed;
import dev.sluice.protocol.iota.Transport;
import dev.sluice.protocol.iota.Writers;
import dev.sluice.protocol.iota.ddml.Bytes;
import dev.sluice.protocol.iota.ddml.Ddml;
import dev.sluice.protocol.iota.ddml.DdmlException;
import dev.sluice.protocol.iota.internal.message.Messages;
import dev.sluice.protocol.iota.internal.message.User;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The bytes as saved state, as what lies behind its MAC in each version, and as a head. */
public final class IotaStateTarget implements Target, Transport {
  private final Crypto crypto =
      Crypto.of(new JdkCrypto(), new KeccakCrypto(), new LightweightCrypto());
  private final Ddml ddml = new Ddml(crypto);
  private final Map<Address, Bytes> sent = new HashMap<>();
  private final Seed seed = new Seed("a".repeat(64));
  private final Author author = new Iota(crypto).create(this, seed, Branching.MULTI_BRANCH);

  public IotaStateTarget() {
    author.admit();
    author.publish(Payloads.signed(Bytes.utf8("open"), Bytes.utf8("masked")));
  }

  @Override
  public List<byte[]> seeds() {
    PacketReader reader = author.read();
    assertThat(reader.next()).isPresent();
    var messages = new Messages(ddml, User.of(ddml, seed), author.announcement().channel(), pads());
    Snapshot snapshot = new StateFormat(messages).unlock(reader.bookmark());
    return Stream.of(
            reader.bookmark(),
            ddml.wrap(Snapshot.layout(1), snapshot).bytes(),
            ddml.wrap(Snapshot.layout(2), snapshot).bytes(),
            ddml.wrap(Snapshot.layout(3), snapshot).bytes(),
            Bytes.utf8(author.verify().head()))
        .map(Bytes::toArray)
        .toList();
  }

  @Override
  public void parse(byte[] input) throws Exception {
    Bytes bytes = Bytes.of(input);
    Target.refusing(() -> author.resume(bytes, Writers.MEMBERS).next(), StreamException.class);
    for (int version : List.of(1, 2, 3)) {
      // Only the seed's holder can write these bytes, so the records' own checks may refuse too.
      Target.refusing(
          () -> ddml.unwrap(Snapshot.layout(version), bytes),
          DdmlException.class,
          IllegalArgumentException.class);
    }
    Head.parse(bytes.text())
        .ifPresent(head -> assertThat(Head.parse(head.toString())).contains(head));
  }

  @Override
  public void send(Address address, Bytes message) {
    sent.put(address, message);
  }

  @Override
  public Stream<Bytes> fetch(Address address) {
    return Stream.ofNullable(sent.get(address));
  }
}
