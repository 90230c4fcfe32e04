package dev.sluice.protocol.openlcb.internal.node;

import dev.sluice.protocol.openlcb.NodeId;
import dev.sluice.protocol.openlcb.internal.wire.Bytes;
import dev.sluice.protocol.openlcb.internal.wire.Frame;
import dev.sluice.protocol.openlcb.internal.wire.Message;
import dev.sluice.protocol.openlcb.internal.wire.Mti;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** Wins and defends our alias, and sends messages from it. */
final class Link {
  /** The standard asks for at least 200 ms. */
  private static final Duration OBJECTIONS = Duration.ofMillis(250);

  private final NodeId id;
  private final Scheduler clock;
  private final Consumer<Frame> out;
  private long seed;
  private int alias;
  private CompletableFuture<Void> ready = new CompletableFuture<>();
  private Runnable cancelClaim = () -> {};

  Link(NodeId id, Scheduler clock, Consumer<Frame> out) {
    this.id = id;
    this.clock = clock;
    this.out = out;
    this.seed = id.value();
  }

  int alias() {
    return alias;
  }

  /** Completes once we may send messages. */
  CompletableFuture<Void> ready() {
    return ready;
  }

  void login() {
    cancelClaim.run();
    if (ready.isDone()) {
      ready = new CompletableFuture<>();
    }
    while ((alias = (int) (seed ^ (seed >> 12) ^ (seed >> 24) ^ (seed >> 36)) & 0xFFF) == 0) {
      nextSeed();
    }
    for (int piece = 3; piece >= 0; piece--) {
      int bits = (int) (id.value() >> (12 * piece)) & 0xFFF;
      control(((4 + piece) << 12) | bits, Bytes.of());
    }
    cancelClaim = clock.after(OBJECTIONS, this::claim);
  }

  void logout() {
    cancelClaim.run();
    if (ready.isDone()) {
      control(Frame.MAP_RESET, idBytes());
      ready = new CompletableFuture<>();
    }
  }

  /** Answers a frame that bears our alias, and returns whether that cost us an alias in use. */
  boolean collide(Frame frame) {
    boolean inUse = ready.isDone();
    if (inUse && frame.isCheckId()) {
      control(Frame.RESERVE_ID, Bytes.of());
      return false;
    }
    logout();
    nextSeed();
    login();
    return inUse;
  }

  /** Sends a message. Without an alias it is dropped: whatever it belonged to has failed. */
  void send(int mti, int peer, byte[]... parts) {
    if (ready.isDone()) {
      new Message(mti, alias, peer, Bytes.join(parts)).frames().forEach(out);
    }
  }

  void control(int kind, byte[] data) {
    out.accept(Frame.control(kind, alias, data));
  }

  byte[] idBytes() {
    return Bytes.field(id.value(), 6);
  }

  private void claim() {
    control(Frame.RESERVE_ID, Bytes.of());
    control(Frame.MAP_DEFINITION, idBytes());
    new Message(Mti.INITIALIZED, alias, 0, idBytes()).frames().forEach(out);
    // Only a node that shares our ID answers this.
    control(Frame.MAP_ENQUIRY, idBytes());
    ready.complete(null);
  }

  private void nextSeed() {
    seed = (513 * seed + 0x1B0C_A37A_4BA9L) & 0xFFFF_FFFF_FFFFL;
  }
}
