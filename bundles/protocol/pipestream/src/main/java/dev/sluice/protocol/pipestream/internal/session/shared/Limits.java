package dev.sluice.protocol.pipestream.internal.session.shared;

import dev.sluice.protocol.pipestream.internal.wire.EntityIds;
import dev.sluice.protocol.pipestream.internal.wire.Frame;
import java.time.Duration;
import java.util.List;

/**
 * What one side offers and enforces.
 *
 * @param childrenPerMib bounds a parent whose children must all be held here (10.4)
 * @param lanes how many parts this side works on at once, or 0 if it is no worker
 * @param reach where it reads parts from by itself
 * @param pace the fixed interval of control frames, or zero to send them at once (10.5)
 * @param padChildren a stream's children are padded to a multiple of this (10.5)
 */
public record Limits(
    Frame.Capabilities offer,
    long maxEntityBytes,
    int childrenPerMib,
    Duration checkpointTimeout,
    int lanes,
    List<String> reach,
    Duration pace,
    int padChildren) {

  public static final int MAX_HEADER_BYTES = 64 * 1024;

  /** Up to here, hashing costs less than handing the bytes to another thread. */
  public static final long SMALL_PAYLOAD_BYTES = 64 * 1024;

  /** How many ids a side gives out in scope 0. The rest is for the results of work under way. */
  public static final long ROOT_IDS = EntityIds.FIRST_OF_SERVER - (1 << 24);

  /** Of the peer's, on one connection. */
  public static final int MAX_OPEN_SCOPES = 4096;

  public static final int MAX_LIVE_ENTITIES = 65_536;

  /** For each of: children without a parent, checkpoints, barriers, requests, early chunks. */
  public static final int MAX_WAITING = 1024;

  /** How many children of one parent may be held, and how many leaves behind a gap. */
  public static final int MAX_HELD_CHILDREN = 65_536;

  /** How much of a refused stream is read, to let its sender reset it. */
  public static final long MAX_DISCARDED_BYTES = 16 << 20;

  /** Control frames that the peer has not taken. */
  public static final long MAX_UNSENT_CONTROL_BYTES = 32 << 20;

  /** How long a plain peer's child, digest or barrier may wait for what it refers to. */
  public static final Duration HOLD = Duration.ofSeconds(5);

  /** How long a plain peer's empty entity waits for a sign that it is a parent. */
  public static final Duration PARENT_GRACE = Duration.ofMillis(500);
}
