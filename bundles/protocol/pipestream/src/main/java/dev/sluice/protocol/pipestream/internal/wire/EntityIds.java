package dev.sluice.protocol.pipestream.internal.wire;

/** Arithmetic on the circle of entity ids (9.1, 9.3). */
public final class EntityIds {
  public static final long MODULUS = 0xFFFF_FFFDL;
  public static final long FIRST = 1;
  public static final long LAST = MODULUS - 1;

  /** Where the server's half of scope 0 begins. */
  public static final long FIRST_OF_SERVER = 0x8000_0000L;

  /** The widest window in which {@link #isBefore} still orders any two ids. */
  public static final long MAX_WINDOW = MODULUS / 2;

  private EntityIds() {}

  public static boolean isValid(long id) {
    return id >= FIRST && id <= LAST;
  }

  public static long next(long id) {
    return id == LAST ? FIRST : id + 1;
  }

  /** How far {@code to} lies ahead of {@code from}, going round if need be. */
  public static long distance(long from, long to) {
    return to >= from ? to - from : to - from + MODULUS;
  }

  /** Strict: no id is before itself. */
  public static boolean isBefore(long a, long b) {
    return a != b && distance(a, b) < MAX_WINDOW;
  }
}
