package dev.sluice.protocol.iota.internal.channel;

import dev.sluice.protocol.iota.Address;
import dev.sluice.protocol.iota.Identifier;
import dev.sluice.protocol.iota.ddml.Bytes;
import dev.sluice.protocol.iota.ddml.Ddml;
import java.nio.ByteBuffer;
import java.nio.ShortBuffer;
import java.util.HashMap;
import java.util.Map;

/**
 * Sums entries up into a {@link Head}. Chains have no common order, so this is a hash of a set: the
 * lattice hash of Bellare and Micciancio, with the 1,024 lanes of 16 bits that LtHash uses.
 */
public final class HeadHash {
  private static final int LANES = 1024;
  private static final Bytes PURPOSE = Bytes.utf8("Sluice head 1");

  private final Ddml ddml;
  private final Address channel;
  private final ShortBuffer sum;
  private final ByteBuffer bytes = ByteBuffer.allocate(LANES * Short.BYTES);
  private final Map<Identifier, Long> last = new HashMap<>();

  public HeadHash(Ddml ddml, Address channel) {
    this.ddml = ddml;
    this.channel = channel;
    sum = bytes.asShortBuffer();
  }

  public void add(Entry entry) {
    ShortBuffer lanes =
        ddml.hash(bytes.capacity(), PURPOSE, entry.state()).asBuffer().asShortBuffer();
    for (int i = 0; i < LANES; i++) {
      sum.put(i, (short) (sum.get(i) + lanes.get(i)));
    }
    last.merge(entry.slot().chain(), entry.slot().seq(), Math::max);
  }

  public Head head() {
    return new Head(
        Marks.before(
            last.entrySet().stream().map(end -> new Slot(end.getKey(), end.getValue() + 1))),
        ddml.hash(32, channel.bytes(), Bytes.of(bytes)));
  }
}
