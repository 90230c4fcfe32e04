package dev.sluice.protocol.openlcb;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.transport.HostPort;
import dev.sluice.api.transport.bytes.SerialTransport;
import dev.sluice.api.transport.bytes.SocketTransport;
import dev.sluice.protocol.openlcb.internal.Plan;
import dev.sluice.protocol.openlcb.internal.Receivers;
import dev.sluice.protocol.openlcb.internal.RunningNode;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.osgi.annotation.versioning.ProviderType;

/**
 * A running node, which is also the client of other nodes. Safe for any threads. Futures complete
 * on the node's thread, so what follows them must not block.
 */
@ProviderType
public interface LccNode extends AutoCloseable {
  /** As a count: all that the space holds from the address on. */
  long TO_THE_END = 0xFFFF_FFFFL;

  /** As an address: the lowest that the space has. */
  long FROM_THE_START = -1;

  static Builder builder() {
    return new Builder();
  }

  NodeId id();

  /** Where our hub listens, if there is one. */
  Optional<HostPort> hub();

  /** The other nodes that answer within a second, in the order of their IDs, even equal ones. */
  CompletableFuture<List<NodeInfo>> nodes();

  CompletableFuture<NodeInfo> describe(NodeId node);

  /** Whether a node is in its upgrade state, where it waits for firmware and does nothing else. */
  CompletableFuture<Boolean> isUpgrading(NodeId node);

  /** Reads memory by stream, or else by datagrams. Fewer bytes than {@code count} is a failure. */
  ByteStream read(NodeId node, int space, long address, long count, Progress progress);

  /** The same into an array, which lets it start over by datagrams if a stream loses a frame. */
  CompletableFuture<byte[]> fetch(
      NodeId node, int space, long address, long count, Progress progress);

  /**
   * Writes memory, reads it back, and tells the node that the update is complete. Yields false if
   * the node does not allow the reading. Refuses text that is a backup of settings.
   */
  CompletableFuture<Boolean> write(
      NodeId node, int space, long address, byte[] data, Progress progress);

  /** The same for several settings, as one update. */
  CompletableFuture<Boolean> update(NodeId node, List<Patch> patches, Progress progress);

  /** Restarts a node, and waits until it is back. */
  CompletableFuture<Void> reboot(NodeId node);

  /** The XML that describes a node's configuration. */
  CompletableFuture<String> cdi(NodeId node, Progress progress);

  /** Loads an image in the node's upgrade state, and fails unless the node then leaves that. */
  CompletableFuture<Void> firmware(NodeId node, byte[] image, Progress progress);

  /** Sends an unannounced stream under a content UID. */
  CompletableFuture<Void> send(NodeId node, NodeId content, ByteStream stream);

  /** Hands the unannounced streams of a content UID to a sink, until the result is run. */
  Runnable receive(NodeId content, Sink sink);

  /** Fails what is under way, leaves the network and ends the node's threads. */
  @Override
  void close();

  /** Says how a node is attached. With several attachments it is also a bridge between them. */
  final class Builder {
    private final Plan plan = new Plan();

    private Builder() {}

    /** Without this, the node takes a random ID in the shared range 02.01.0D. */
    public Builder id(NodeId id) {
      plan.id = id;
      return this;
    }

    /** The name that other tools show. */
    public Builder name(String name) {
      plan.name = name;
      return this;
    }

    /** How long to wait for another node to answer: 20 seconds unless given. */
    public Builder timeout(Duration timeout) {
      plan.timeout = timeout;
      return this;
    }

    /** Joins a GridConnect hub. */
    public Builder connect(SocketTransport sockets, HostPort hub) {
      plan.connect(sockets, hub);
      return this;
    }

    /** Joins a CAN bus through a GridConnect adapter. */
    public Builder serial(
        SerialTransport ports, String port, int baud, SerialTransport.FlowControl flowControl) {
      plan.segments.add(() -> ports.open(port, baud, flowControl));
      return this;
    }

    /** Runs a GridConnect hub, on loopback only. */
    public Builder listen(SocketTransport sockets, HostPort address) {
      plan.listen(sockets, address);
      return this;
    }

    /** Serves a memory space. {@code 0xEF} takes firmware. */
    public Builder space(int number, MemorySpace space) {
      plan.spaces.put(number, space);
      return this;
    }

    /** Has each {@link LccNode#write} first save what it replaces, as a file in this folder. */
    public Builder keepOldContentIn(Path folder) {
      plan.oldContent = folder;
      return this;
    }

    /** Returns once the node has logged in. */
    public LccNode start() throws IOException {
      return RunningNode.start(plan, new Receivers());
    }
  }
}
