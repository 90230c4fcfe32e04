package dev.sluice.itests.benchmarks;

import dev.sluice.protocol.iota.Address;
import dev.sluice.protocol.iota.Author;
import dev.sluice.protocol.iota.Branching;
import dev.sluice.protocol.iota.Iota;
import dev.sluice.protocol.iota.PacketReader;
import dev.sluice.protocol.iota.Payloads;
import dev.sluice.protocol.iota.Seed;
import dev.sluice.protocol.iota.Subscriber;
import dev.sluice.protocol.iota.Transport;
import dev.sluice.protocol.iota.ddml.Bytes;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.Map;
import java.util.Queue;
import java.util.stream.Stream;

/**
 * Tagged packets of 64 public and 64 masked bytes, wrapped by an Author and unwrapped by a
 * Subscriber.
 */
final class Packets {
  private static final int KEPT = 1000;

  /** The Announce, the Subscribe and the Keyload, without which a writer refuses to go on. */
  private static final int OPENING = 3;

  private Packets() {}

  static double sluice() {
    var iota = new Iota(Masking.CRYPTO);
    Transport memory = new Memory();
    Author author = iota.create(memory, Seed.generate(), Branching.SINGLE_BRANCH);
    Subscriber subscriber = iota.subscriber(memory, Seed.generate(), author.announcement());
    author.accept(subscriber.subscribe());
    PacketReader reader = subscriber.read();
    Bytes payload = Bytes.of(new byte[64]);
    return ClosedLoop.rate(
        () -> {
          author.publish(Payloads.tagged(payload, payload));
          return reader.next().orElseThrow();
        });
  }

  /** Keeps the opening messages and the latest. */
  private static final class Memory implements Transport {
    private final Map<Address, Bytes> messages = new HashMap<>();
    private final Queue<Address> latest = new ArrayDeque<>();

    @Override
    public void send(Address address, Bytes message) {
      messages.put(address, message);
      if (messages.size() > OPENING) {
        latest.add(address);
      }
      if (latest.size() > KEPT) {
        messages.remove(latest.remove());
      }
    }

    @Override
    public Stream<Bytes> fetch(Address address) {
      return Stream.ofNullable(messages.get(address));
    }
  }
}
