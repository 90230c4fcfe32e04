package dev.sluice.protocol.openlcb.internal.node;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.protocol.openlcb.NodeId;
import dev.sluice.protocol.openlcb.NodeInfo;
import dev.sluice.protocol.openlcb.internal.wire.Bytes;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Simple Node Information: two groups of strings, each after a version byte that counts them. */
final class Snip {
  private static final int LONGEST = 1024;

  private byte[] reply = {};

  static byte[] encode(String name) {
    return ("\4Sluice\0Gateway\0\0" + "1\0\2" + name + "\0\0").getBytes(UTF_8);
  }

  /** Adds a message of the reply, and returns whether that was the last. */
  boolean add(byte[] part) {
    reply = Bytes.join(reply, part);
    return strings().size() == 6 || reply.length > LONGEST;
  }

  NodeInfo about(NodeId id) {
    List<String> all =
        Stream.concat(strings().stream(), Stream.generate(() -> "")).limit(6).toList();
    return new NodeInfo(id, all.get(0), all.get(1), all.get(2), all.get(3), all.get(4), all.get(5));
  }

  private List<String> strings() {
    var strings = new ArrayList<String>();
    int at = 0;
    for (int known : List.of(4, 2)) {
      long count = Math.max(known, Bytes.number(reply, at++, 1));
      for (int i = 0; i < count; i++) {
        int start = at;
        while (at < reply.length && reply[at] != 0) {
          at++;
        }
        if (at >= reply.length) {
          return strings;
        }
        if (i < known) {
          strings.add(new String(reply, start, at - start, UTF_8).replaceAll("\\p{Cc}", " "));
        }
        at++;
      }
    }
    return strings;
  }
}
