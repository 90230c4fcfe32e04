package dev.sluice.protocol.iota.internal.node;

import dev.sluice.api.stream.Async;
import dev.sluice.protocol.iota.Address;
import dev.sluice.protocol.iota.Identifier;
import dev.sluice.protocol.iota.Payloads;
import dev.sluice.protocol.iota.Transport;
import dev.sluice.protocol.iota.ddml.Bytes;
import dev.sluice.protocol.iota.ddml.DdmlException;
import dev.sluice.protocol.iota.internal.message.Frames;
import dev.sluice.protocol.iota.internal.session.Arbiter;
import dev.sluice.protocol.iota.internal.session.Turn;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Files each message under the hash of its address. One that is too large for a node is cut into
 * frames: its address then holds the HDF and the hashes of its parts, and each part, a run of PCFs,
 * is filed under its own hash. So junk cannot be mixed into it.
 */
public record NodeTransport(Node node, Blake2b hash, Runnable onClose)
    implements Transport, Arbiter {
  private static final int FRAME = Frames.PCF_HEADER + Frames.MAX_PAYLOAD;
  private static final int FRAMES_IN_PART = NodeMessage.MAX_DATA / FRAME;
  private static final int MAX_FRAMES = Payloads.MAX_BYTES / Frames.MAX_PAYLOAD + 1;

  @Override
  public void send(Address address, Bytes message) {
    Async.await(
        node.post(
            hash.of(address.bytes()),
            message.length() <= NodeMessage.MAX_DATA ? message : sendParts(message)));
  }

  @Override
  public Stream<Bytes> fetch(Address address) {
    return node.filedUnder(hash.of(address.bytes()))
        .flatMap(data -> Frames.count(data) == 0 ? Stream.of(data) : rebuild(data).stream());
  }

  @Override
  public Turn turnAmongWriters(Bytes channel, Identifier writer) {
    return Lease.take(node, hash.of(channel), writer.bytes());
  }

  @Override
  public void close() {
    onClose.run();
  }

  @Override
  public String toString() {
    return node.toString();
  }

  private Bytes sendParts(Bytes message) {
    List<Bytes> frames = Frames.split(message, Frames.MAX_PAYLOAD);
    var head = new ArrayList<>(frames.subList(0, 1));
    for (int i = 1; i < frames.size(); i += FRAMES_IN_PART) {
      Bytes part =
          Bytes.concat(
              frames.subList(i, Math.min(i + FRAMES_IN_PART, frames.size())).toArray(Bytes[]::new));
      Bytes index = hash.of(part);
      Async.await(node.post(index, part));
      head.add(index);
    }
    return Bytes.concat(head.toArray(Bytes[]::new));
  }

  private Optional<Bytes> rebuild(Bytes head) {
    try {
      int count = Frames.count(head);
      int start = Frames.headerLength(head);
      int parts = (count + FRAMES_IN_PART - 1) / FRAMES_IN_PART;
      if (count > MAX_FRAMES || head.length() != start + parts * Blake2b.LENGTH) {
        return Optional.empty();
      }
      var frames = new ArrayList<Bytes>();
      for (int at = start; at < head.length(); at += Blake2b.LENGTH) {
        Bytes index = head.slice(at, at + Blake2b.LENGTH);
        Bytes part =
            node.filedUnder(index)
                .filter(data -> hash.of(data).equals(index))
                .findFirst()
                .orElseThrow(() -> new DdmlException("a part is missing"));
        for (int from = 0; from < part.length(); from += FRAME) {
          frames.add(part.slice(from, Math.min(from + FRAME, part.length())));
        }
      }
      return Optional.of(Frames.join(head.slice(0, start), frames));
    } catch (DdmlException junk) {
      return Optional.empty();
    }
  }
}
