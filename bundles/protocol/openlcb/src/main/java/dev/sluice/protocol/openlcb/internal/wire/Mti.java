package dev.sluice.protocol.openlcb.internal.wire;

/** Message type indicators. They are numbers, since errors quote ones that we do not know. */
public final class Mti {
  public static final int INITIALIZED = 0x100;
  public static final int VERIFY_GLOBAL = 0x490;
  public static final int VERIFY = 0x488;
  public static final int VERIFIED = 0x170;
  public static final int PROTOCOL_INQUIRY = 0x828;
  public static final int PROTOCOL_REPLY = 0x668;
  public static final int SNIP_REQUEST = 0xDE8;
  public static final int SNIP_REPLY = 0xA08;
  public static final int REJECTED = 0x068;
  public static final int TERMINATE = 0x0A8;
  public static final int DATAGRAM = 0x1C48;
  public static final int DATAGRAM_OK = 0xA28;
  public static final int DATAGRAM_REJECTED = 0xA48;
  public static final int STREAM_INITIATE = 0xCC8;
  public static final int STREAM_REPLY = 0x868;
  public static final int STREAM_DATA = 0x1F88;
  public static final int STREAM_PROCEED = 0x888;
  public static final int STREAM_COMPLETE = 0x8A8;

  private Mti() {}

  public static boolean isAddressed(int mti) {
    return (mti & 0x008) != 0;
  }

  /** Whether two are the same, given that some nodes quote only the low twelve bits. */
  public static boolean same(int one, int other) {
    return ((one ^ other) & 0xFFF) == 0;
  }
}
