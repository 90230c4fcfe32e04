package dev.sluice.transport.zeromq.internal;

/** One frame of a message, or a command. */
@SuppressWarnings("ArrayRecordComponent") // Passed along, never compared.
record Frame(int flags, byte[] body) {
  static final int MORE = 1;
  static final int LONG = 2;
  static final int COMMAND = 4;

  boolean has(int flag) {
    return (flags & flag) != 0;
  }
}
