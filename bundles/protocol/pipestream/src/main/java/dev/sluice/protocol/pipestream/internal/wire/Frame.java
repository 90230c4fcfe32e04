package dev.sluice.protocol.pipestream.internal.wire;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A message on the control stream. */
public sealed interface Frame {

  /**
   * 6.2.
   *
   * @param cursor the scope's new cursor, or 0 for none
   */
  record StatusFrame(
      Status status, EntityKey entity, int depth, long cursor, @Nullable ByteBuffer extension)
      implements Frame {
    public static final StatusFrame HEARTBEAT =
        new StatusFrame(Status.UNSPECIFIED, EntityKey.CONNECTION, 0, 0, null);
  }

  /** 6.3. */
  record ScopeDigest(
      long scope, long processed, long succeeded, long failed, long deferred, ByteBuffer merkleRoot)
      implements Frame {}

  /** 6.4. */
  record Barrier(boolean released, long scope, long parentId) implements Frame {}

  /** 6.5. */
  record GoAway(long lastEntityId) implements Frame {}

  /** 3.4. */
  record Capabilities(
      int layer,
      int maxDepth,
      long maxEntitiesPerScope,
      long window,
      boolean protobuf,
      Duration keepalive)
      implements Frame {

    public Capabilities withProtobuf(boolean offered) {
      return new Capabilities(layer, maxDepth, maxEntitiesPerScope, window, offered, keepalive);
    }

    /** What both sides can do. */
    public Capabilities commonWith(Capabilities peer) {
      return new Capabilities(
          Math.min(layer, peer.layer),
          Math.min(maxDepth, peer.maxDepth),
          Math.min(maxEntitiesPerScope, peer.maxEntitiesPerScope),
          Math.min(window, peer.window),
          protobuf && peer.protobuf,
          Collections.min(List.of(keepalive, peer.keepalive)));
    }
  }

  /**
   * 9.3.
   *
   * @param satisfied ours: this is the echo, with {@code flags} 1
   * @param timeoutMillis 0 for the receiver's limit
   */
  record Checkpoint(
      String id, long sequence, EntityKey before, boolean satisfied, long timeoutMillis)
      implements Frame {

    public Checkpoint echo() {
      return new Checkpoint(id, sequence, before, true, timeoutMillis);
    }
  }

  /**
   * Ours: the sender knows Sluice's extensions.
   *
   * @param lanes how many parts it works on at once, or 0 if it is no worker
   * @param reach the prefixes of the locations from which it reads parts by itself
   */
  record Hello(long version, long lanes, List<String> reach) implements Frame {
    /** Version 2 changed the {@link WholeChecksum}. */
    public static final long VERSION = 2;
  }

  /** Ours: a parent has this many children, all in this scope. */
  record Seal(EntityKey parent, long scope, long count) implements Frame {}

  /** Somebody else's use of a private type that we use too. It is skipped. */
  record Foreign() implements Frame {}

  /** Ours: something to do at Layer 2. The same id again gets the same reply. */
  record Request(Kind kind, long id, ByteBuffer subject) implements Frame {

    /** What its results name as their input. */
    public String label() {
      return "request/" + id;
    }

    /** What is asked for. */
    public enum Kind {
      RESUME,
      REDEEM,
      LIST_CLAIMS
    }
  }

  /** Ours: how a request ended. */
  record Reply(long id, Outcome outcome) implements Frame {}
}
