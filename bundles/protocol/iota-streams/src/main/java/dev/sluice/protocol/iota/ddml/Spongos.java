package dev.sluice.protocol.iota.ddml;

import dev.sluice.api.crypto.Keccak;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;

/**
 * The duplex sponge of IOTA Streams: Keccak-f[1600] at a rate of 168 bytes, with no padding. One
 * thread at a time may use it and its forks.
 */
public final class Spongos {
  private static final int RATE = 168;
  private static final int RATE_LANES = RATE / Long.BYTES;
  private static final int LINK_STATE = 32;
  private static final VarHandle LANE =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  private final Keccak keccak;
  private final long[] lanes = new long[25];
  private int position;

  public Spongos(Keccak keccak) {
    this.keccak = keccak;
  }

  public Spongos absorb(Bytes data) {
    absorb(data.array, 0, data.length());
    return this;
  }

  public Bytes squeeze(int length) {
    var out = new byte[length];
    for (int done = 0, step; done < length; done += step) {
      step = step(length - done);
      store(out, done, step, lanes[position >> 3] >>> shift());
      advance(step);
    }
    return new Bytes(out);
  }

  /** Masks data. A key must have been absorbed and committed. */
  public Bytes encrypt(Bytes plain) {
    var out = new byte[plain.length()];
    mask(true, plain.array, 0, out, 0, out.length);
    return new Bytes(out);
  }

  public Bytes decrypt(Bytes masked) {
    var out = new byte[masked.length()];
    mask(false, masked.array, 0, out, 0, out.length);
    return new Bytes(out);
  }

  /** Ends a block that has begun: clears its unused bytes and permutes. */
  public Spongos commit() {
    if (position != 0) {
      lanes[position >> 3] &= (1L << shift()) - 1;
      Arrays.fill(lanes, (position >> 3) + 1, RATE_LANES, 0);
      keccak.permute(lanes);
      position = 0;
    }
    return this;
  }

  /** An independent copy. */
  public Spongos fork() {
    var copy = new Spongos(keccak);
    System.arraycopy(lanes, 0, copy.lanes, 0, lanes.length);
    copy.position = position;
    return copy;
  }

  /** Commits, and gives the 32 secret bytes that a later message may {@link #join}. */
  public Bytes linkState() {
    commit();
    var inner = new byte[LINK_STATE];
    for (int i = 0; i < LINK_STATE / Long.BYTES; i++) {
      LANE.set(inner, i * Long.BYTES, lanes[RATE_LANES + i]);
    }
    return new Bytes(inner);
  }

  /** Makes all that follows depend on an earlier message. */
  public Spongos join(Bytes linkState) {
    if (linkState.length() != LINK_STATE) {
      throw new IllegalArgumentException("a link state is 32 bytes, not " + linkState.length());
    }
    var earlier = new Spongos(keccak);
    for (int i = 0; i < LINK_STATE / Long.BYTES; i++) {
      earlier.lanes[RATE_LANES + i] = (long) LANE.get(linkState.array, i * Long.BYTES);
    }
    keccak.permute(earlier.lanes);
    return absorb(earlier.squeeze(LINK_STATE));
  }

  void absorb(byte[] in, int from, int length) {
    for (int done = 0, step; done < length; done += step) {
      step = step(length - done);
      lanes[position >> 3] ^= load(in, from + done, step) << shift();
      advance(step);
    }
  }

  /** Either way the state takes the ciphertext, which is the same as absorbing the plaintext. */
  void mask(boolean encrypt, byte[] in, int from, byte[] out, int to, int length) {
    for (int done = 0, step; done < length; done += step) {
      if (position == 0 && length - done >= RATE) {
        step = RATE;
        maskBlock(encrypt, in, from + done, out, to + done);
      } else {
        step = step(length - done);
        long given = load(in, from + done, step);
        long made = (given ^ (lanes[position >> 3] >>> shift())) & (-1L >>> (64 - 8 * step));
        store(out, to + done, step, made);
        lanes[position >> 3] ^= (encrypt ? given : made) << shift();
      }
      advance(step);
    }
  }

  private void maskBlock(boolean encrypt, byte[] in, int from, byte[] out, int to) {
    for (int i = 0; i < RATE_LANES; i++) {
      long given = (long) LANE.get(in, from + i * Long.BYTES);
      long made = given ^ lanes[i];
      LANE.set(out, to + i * Long.BYTES, made);
      lanes[i] = encrypt ? made : given;
    }
  }

  /** How many of the bytes that are left fit the current lane. */
  private int step(int left) {
    return Math.min(left, Long.BYTES - (position & 7));
  }

  private int shift() {
    return (position & 7) * Byte.SIZE;
  }

  private void advance(int bytes) {
    position += bytes;
    if (position == RATE) {
      keccak.permute(lanes);
      position = 0;
    }
  }

  private static long load(byte[] in, int from, int length) {
    if (length == Long.BYTES) {
      return (long) LANE.get(in, from);
    }
    long word = 0;
    for (int i = 0; i < length; i++) {
      word |= (in[from + i] & 0xFFL) << (i * Byte.SIZE);
    }
    return word;
  }

  private static void store(byte[] out, int to, int length, long word) {
    if (length == Long.BYTES) {
      LANE.set(out, to, word);
      return;
    }
    for (int i = 0; i < length; i++) {
      out[to + i] = (byte) (word >>> (i * Byte.SIZE));
    }
  }
}
