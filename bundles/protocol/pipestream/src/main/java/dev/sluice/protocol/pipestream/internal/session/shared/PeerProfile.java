package dev.sluice.protocol.pipestream.internal.session.shared;

import dev.sluice.protocol.pipestream.internal.wire.Frame;
import java.util.List;

/**
 * What the peer can be relied on for, beyond draft 02. A plain peer, which sends no HELLO, answers
 * no to every question.
 *
 * @param version of our extensions, or 0 for a plain peer
 * @param lanes how many parts it works on at once, or 0 if it is no worker
 * @param reach the prefixes of the locations from which it reads parts by itself
 */
public record PeerProfile(long version, int lanes, List<String> reach) {
  public static final PeerProfile PLAIN = new PeerProfile(0, 0, List.of());

  private static final int MAX_LANES = 4096;

  public static PeerProfile of(Frame.Hello hello) {
    return new PeerProfile(
        hello.version(), (int) Math.min(hello.lanes(), MAX_LANES), hello.reach());
  }

  /** Whether each side keeps to ids of its own, and uses no scope twice. */
  public boolean keepsIdsApart() {
    return version >= 1;
  }

  /** Whether a parent's header says that it is one. */
  public boolean marksParents() {
    return version >= 1;
  }

  /** Whether SEAL gives the number of children. Otherwise a digest or REHYDRATING does. */
  public boolean sealsScopes() {
    return version >= 1;
  }

  /** Whether every child scope ends with a digest, and scope 0 never does. */
  public boolean digestsChildScopes() {
    return version >= 1;
  }

  /** Whether what an early frame or child refers to is sure to follow. */
  public boolean alwaysSendsTheRest() {
    return version >= 1;
  }

  /** Whether it accepts a parent, and completes children, before the last child has come. */
  public boolean streamsChildren() {
    return version >= 1;
  }

  /** Whether a last status says why, and whether a retry follows. */
  public boolean exchangesOutcomes() {
    return version >= 1;
  }

  /** Whether an entity that its sender gives up ends with the receiver's own FAILED. */
  public boolean confirmsAborts() {
    return version >= 1;
  }

  /** Whether it answers a checkpoint or barrier once that is satisfied. */
  public boolean answersCheckpoints() {
    return version >= 1;
  }

  /** Whether it sends heartbeats, even while it works. */
  public boolean sendsHeartbeats() {
    return version >= 1;
  }

  /** Whether it makes and takes requests, as to resume an entity that has yielded. */
  public boolean exchangesRequests() {
    return version >= 1;
  }

  /** Whether the checksum of a chunked entity covers its chunks' checksums, and not their bytes. */
  public boolean hashesChunksOnce() {
    return version >= 2;
  }
}
