package dev.sluice.api.store;

import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;

/**
 * Changes to make together, and what must hold beforehand. Of many callers who commit {@code new
 * Batch().expect(key, value).delete(key)} at once, exactly one succeeds.
 */
public final class Batch {
  /** The expiry of a value that stays until it is deleted. */
  public static final Instant NEVER = Instant.ofEpochMilli(Long.MAX_VALUE);

  private static final int MAX_KEY_LENGTH = 512;

  /** That a key holds exactly this value, or none. */
  public record Expectation(String key, Optional<ByteBuffer> value) {}

  /** One change. They are applied in order. */
  public sealed interface Change {}

  /** Sets a value and its expiry, which counts in milliseconds. */
  public record Put(String key, ByteBuffer value, Instant expires) implements Change {}

  /** Removes a key, if it is there. */
  public record Delete(String key) implements Change {}

  /** Removes every key that starts with a prefix. */
  public record DeleteAll(String prefix) implements Change {}

  private final List<Expectation> expectations = new ArrayList<>();
  private final List<Change> changes = new ArrayList<>();
  private long quota = Long.MAX_VALUE;

  public Batch expect(String key, byte[] value) {
    expectations.add(new Expectation(checked(key), Optional.of(ByteBuffer.wrap(value))));
    return this;
  }

  public Batch expectAbsent(String key) {
    expectations.add(new Expectation(checked(key), Optional.empty()));
    return this;
  }

  public Batch put(String key, byte[] value, Instant expires) {
    changes.add(new Put(checked(key), ByteBuffer.wrap(value), expires));
    return this;
  }

  public Batch delete(String key) {
    changes.add(new Delete(checked(key)));
    return this;
  }

  public Batch deleteAll(String prefix) {
    changes.add(new DeleteAll(checked(prefix)));
    return this;
  }

  /**
   * Refuses the batch if the space's keys and values would then take more than so many bytes. What
   * has expired may count for a few seconds more.
   */
  public Batch quota(long bytes) {
    quota = bytes;
    return this;
  }

  public long quota() {
    return quota;
  }

  public List<Expectation> expectations() {
    return Collections.unmodifiableList(expectations);
  }

  public List<Change> changes() {
    return Collections.unmodifiableList(changes);
  }

  private static String checked(String key) {
    boolean fits = !key.isEmpty() && key.length() <= MAX_KEY_LENGTH;
    for (int i = 0; fits && i < key.length(); i++) {
      fits = key.charAt(i) >= ' ' && key.charAt(i) <= '~';
    }
    if (!fits) {
      throw new IllegalArgumentException("a key is 1 to 512 printable ASCII characters");
    }
    return key;
  }
}
