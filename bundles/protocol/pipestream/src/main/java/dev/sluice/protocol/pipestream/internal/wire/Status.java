package dev.sluice.protocol.pipestream.internal.wire;

import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The states of an entity, in the order of their codes (6.2.2), and the moves between (6.2.3). */
public enum Status {
  UNSPECIFIED,
  PENDING,
  PROCESSING,
  COMPLETE,
  FAILED,
  CHECKPOINT,
  DEHYDRATING,
  REHYDRATING,
  YIELDED,
  DEFERRED,
  RETRYING,
  SKIPPED,
  ABANDONED;

  private static final List<Status> BY_CODE = List.of(values());
  private static final Map<Status, Set<Status>> MOVES =
      new EnumMap<>(
          Map.of(
              PENDING, EnumSet.of(PROCESSING, DEHYDRATING, FAILED, SKIPPED, ABANDONED),
              PROCESSING,
                  EnumSet.of(
                      COMPLETE, FAILED, DEHYDRATING, CHECKPOINT, YIELDED, DEFERRED, ABANDONED),
              DEHYDRATING, EnumSet.of(REHYDRATING, FAILED, ABANDONED),
              REHYDRATING, EnumSet.of(COMPLETE, FAILED, ABANDONED),
              CHECKPOINT, EnumSet.of(PROCESSING),
              YIELDED, EnumSet.of(PROCESSING, FAILED, DEFERRED, ABANDONED),
              DEFERRED, EnumSet.of(PROCESSING, FAILED, SKIPPED, ABANDONED),
              FAILED, EnumSet.of(RETRYING, ABANDONED),
              RETRYING, EnumSet.of(PROCESSING, FAILED, ABANDONED)));

  static Status of(int code) {
    if (code >= BY_CODE.size()) {
      throw ErrorCode.ENTITY_INVALID.because("status code " + code + " is not defined");
    }
    return BY_CODE.get(code);
  }

  @SuppressWarnings("EnumOrdinal") // The constants stand in the order of their codes.
  public int code() {
    return ordinal();
  }

  public boolean mayBecome(Status next) {
    return MOVES.getOrDefault(this, Set.of()).contains(next);
  }

  /** The next state, if the table allows the move. */
  public Status become(Status next, EntityKey entity) {
    if (!mayBecome(next)) {
      throw ErrorCode.ENTITY_INVALID.because(
          "entity %s cannot go from %s to %s".formatted(entity, this, next));
    }
    return next;
  }

  public boolean needsLayer2() {
    return code() >= YIELDED.code();
  }

  /** Whether the entity ends here without success, unless a retry follows FAILED. */
  public boolean isLoss() {
    return this == FAILED || this == SKIPPED || this == ABANDONED;
  }
}
