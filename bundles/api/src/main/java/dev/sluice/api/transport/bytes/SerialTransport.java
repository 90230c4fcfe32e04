package dev.sluice.api.transport.bytes;

import java.io.IOException;
import org.osgi.annotation.versioning.ConsumerType;

/** Opens serial ports: raw, without echo, with eight data bits, no parity and one stop bit. */
@ConsumerType
public interface SerialTransport {
  /** How a device asks the sender to wait. */
  enum FlowControl {
    NONE,
    RTS_CTS,
    XON_XOFF
  }

  /** Opens a port by the system's name for it, such as {@code /dev/ttyACM0} or {@code COM3}. */
  Duplex open(String port, int baud, FlowControl flowControl) throws IOException;
}
