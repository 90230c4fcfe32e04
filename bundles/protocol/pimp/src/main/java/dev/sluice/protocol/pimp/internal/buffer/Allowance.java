package dev.sluice.protocol.pimp.internal.buffer;

import dev.sluice.api.transport.http.HttpException;

/** Memory that requests share. One that would exceed it gets a 429, unless it is the only one. */
public final class Allowance {
  private final long limit;
  private long used;

  public Allowance(long limit) {
    this.limit = limit;
  }

  /** One request's part of the allowance. */
  public final class Share {
    private long held;
    private boolean released;

    /** Grows the share to so many bytes, if it is smaller. */
    public void cover(long bytes) {
      synchronized (Allowance.this) {
        if (released || bytes <= held) {
          return;
        }
        if (used > held && used - held + bytes > limit) {
          throw new HttpException(429, "the buffer is busy");
        }
        used += bytes - held;
        held = bytes;
      }
    }

    public void release() {
      synchronized (Allowance.this) {
        used -= held;
        held = 0;
        released = true;
      }
    }
  }

  public Share share() {
    return new Share();
  }
}
