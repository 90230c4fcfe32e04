package dev.sluice.protocol.openlcb.internal.node;

import dev.sluice.api.stream.StreamException;

/** An OpenLCB error code, from a peer or for one. */
final class Refusal extends StreamException {
  static final int PERMANENT = 0x1000;
  static final int UNIMPLEMENTED = 0x1040;
  static final int UNKNOWN_COMMAND = 0x1041;
  static final int UNKNOWN_DATAGRAM = 0x1042;
  static final int UNKNOWN_MTI = 0x1043;
  static final int INVALID = 0x1080;
  static final int UNKNOWN_SPACE = 0x1081;
  static final int OUT_OF_BOUNDS = 0x1082;
  static final int READ_ONLY = 0x1083;
  static final int CORRUPT_FIRMWARE = 0x1089;
  static final int TEMPORARY = 0x2000;
  static final int BUSY = 0x2020;
  static final int UNEXPECTED = 0x2040;
  static final int NO_START = 0x2041;
  static final int TRANSFER_ERROR = 0x2080;

  final int code;

  Refusal(String what, int code) {
    super("%s: %s (%04X)".formatted(what, meaning(code), code));
    this.code = code;
  }

  /** The code behind a failure, or 0. */
  static int codeOf(Throwable failure) {
    return StreamException.unwrap(failure) instanceof Refusal refusal ? refusal.code : 0;
  }

  static boolean isPermanent(Throwable failure) {
    return (codeOf(failure) & PERMANENT) != 0;
  }

  private static String meaning(int code) {
    return switch (code) {
      case 0x1010 -> "streams are not supported";
      case 0x1020 -> "not permitted";
      case UNIMPLEMENTED, UNKNOWN_COMMAND, UNKNOWN_DATAGRAM, UNKNOWN_MTI -> "not implemented";
      case INVALID -> "invalid arguments";
      case UNKNOWN_SPACE -> "no such space";
      case OUT_OF_BOUNDS -> "address out of bounds";
      case READ_ONLY -> "the space is read-only";
      case 0x1088 -> "the firmware is incompatible";
      case CORRUPT_FIRMWARE, 0x2088 -> "the firmware is corrupt";
      case 0x2010, 0x2011 -> "timeout";
      case BUSY -> "busy";
      case UNEXPECTED, NO_START, 0x2042 -> "out of order";
      case TRANSFER_ERROR -> "transfer error";
      default -> (code & TEMPORARY) != 0 ? "temporary error" : "permanent error";
    };
  }
}
