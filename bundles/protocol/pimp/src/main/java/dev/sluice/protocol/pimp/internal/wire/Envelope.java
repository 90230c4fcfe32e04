package dev.sluice.protocol.pimp.internal.wire;

import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A chunk, as it is written, stored and polled.
 *
 * @param value the job's metadata at index 0, and encoded data from 1 on
 * @param error why the job failed, on its final chunk
 * @param createdAt milliseconds since the epoch
 */
public record Envelope(
    UUID jobId, long index, String value, boolean done, @Nullable String error, long createdAt) {

  /** The most that a value may take in UTF-8. */
  public static final int MAX_VALUE_BYTES = 256 * 1024;

  /** The error of a job that a reader has stopped. */
  public static final String STOPPED = "the job was stopped";

  /** The length of the value in UTF-8, where half a surrogate pair counts as half a character. */
  public int valueBytes() {
    int bytes = 0;
    for (int i = 0; i < value.length(); i++) {
      char c = value.charAt(i);
      bytes += c < 0x80 ? 1 : c < 0x800 || Character.isSurrogate(c) ? 2 : 3;
    }
    return bytes;
  }

  /** How much of the job's payload this chunk carries. */
  public int payloadBytes(boolean base64) {
    if (index == 0) {
      return 0;
    }
    int padding = value.endsWith("==") ? 2 : value.endsWith("=") ? 1 : 0;
    return base64 ? (valueBytes() - padding) * 3 / 4 : valueBytes();
  }
}
