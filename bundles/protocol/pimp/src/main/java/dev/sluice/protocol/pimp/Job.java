package dev.sluice.protocol.pimp;

import static java.util.Objects.requireNonNull;

import dev.sluice.protocol.pimp.internal.wire.Names;
import java.security.SecureRandom;
import java.util.Base64;
import java.util.UUID;

/**
 * A job, as its consumer makes it up and hands it to the sender.
 *
 * @param id a version 4 UUID, or one of any version if the job gets a read key
 * @param writeKey the secret that lets its holder write this job, and no other
 */
public record Job(UUID id, String writeKey) {
  private static final SecureRandom RANDOM = new SecureRandom();

  public Job {
    requireNonNull(id);
    Names.secret(writeKey);
  }

  /** A new job with a random id and key. */
  public static Job random() {
    return withRandomKey(UUID.randomUUID());
  }

  /** A job of a given id, with a key of 32 random bytes. */
  public static Job withRandomKey(UUID id) {
    var key = new byte[32];
    RANDOM.nextBytes(key);
    return new Job(id, Base64.getUrlEncoder().withoutPadding().encodeToString(key));
  }

  /** Without the key. */
  @Override
  public String toString() {
    return "job " + id;
  }
}
