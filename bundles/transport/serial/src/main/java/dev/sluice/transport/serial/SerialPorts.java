package dev.sluice.transport.serial;

import com.fazecast.jSerialComm.SerialPort;
import com.fazecast.jSerialComm.SerialPortInvalidPortException;
import dev.sluice.api.transport.bytes.Duplex;
import dev.sluice.api.transport.bytes.SerialTransport;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.osgi.service.component.annotations.Component;

/** Opens serial ports. The native library is loaded when the first one is opened. */
@Component(property = "service.ranking:Integer=-1")
public final class SerialPorts implements SerialTransport {
  /** How often a read that waits looks whether the port has been closed. */
  private static final int POLL_MILLIS = 200;

  @Override
  public Duplex open(String name, int baud, FlowControl flowControl) throws IOException {
    // Given a path that is not there, the library would try its last part under /dev.
    if (name.startsWith("/") && !Files.exists(Path.of(name))) {
      throw new IOException("there is no serial port " + name);
    }
    SerialPort port;
    try {
      port = SerialPort.getCommPort(name);
    } catch (SerialPortInvalidPortException e) {
      throw new IOException("there is no serial port " + name, e);
    }
    port.setComPortParameters(baud, 8, SerialPort.ONE_STOP_BIT, SerialPort.NO_PARITY);
    port.setFlowControl(
        switch (flowControl) {
          case NONE -> SerialPort.FLOW_CONTROL_DISABLED;
          case RTS_CTS -> SerialPort.FLOW_CONTROL_RTS_ENABLED | SerialPort.FLOW_CONTROL_CTS_ENABLED;
          case XON_XOFF ->
              SerialPort.FLOW_CONTROL_XONXOFF_IN_ENABLED
                  | SerialPort.FLOW_CONTROL_XONXOFF_OUT_ENABLED;
        });
    port.setComPortTimeouts(
        SerialPort.TIMEOUT_READ_SEMI_BLOCKING | SerialPort.TIMEOUT_WRITE_BLOCKING, POLL_MILLIS, 0);
    if (!port.openPort()) {
      throw new IOException(
          "cannot open the serial port %s (system error %d); check that you may use it and that no other program does"
              .formatted(name, port.getLastErrorCode()));
    }
    return new Open(port, name);
  }

  private record Open(SerialPort port, String peer) implements Duplex {
    @Override
    public int read(byte[] into) {
      int count = 0;
      while (count == 0 && port.isOpen()) {
        count = port.readBytes(into, into.length);
      }
      return count > 0 ? count : -1;
    }

    @Override
    public void write(byte[] bytes) throws IOException {
      for (int done = 0; done < bytes.length; ) {
        int count = port.writeBytes(bytes, bytes.length - done, done);
        if (count < 0) {
          throw new IOException("cannot write to the serial port " + peer);
        }
        done += count;
      }
    }

    @Override
    public void close() {
      port.closePort();
    }
  }
}
