package dev.sluice.itests.pipestream.peer;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.SocketException;
import java.util.concurrent.locks.LockSupport;

/**
 * Holds the first answer back until the thread that dials is waiting for it. Kwik notes that its
 * ClientHello has left only after sending it, and a handshake whose answer comes in between fails.
 */
final class PatientSocket extends DatagramSocket {
  private final Thread dialler = Thread.currentThread();
  private boolean answered;

  PatientSocket() throws SocketException {}

  @Override
  public void receive(DatagramPacket packet) throws IOException {
    super.receive(packet);
    while (!answered && !isClosed() && dialler.getState() != Thread.State.TIMED_WAITING) {
      LockSupport.parkNanos(100_000);
    }
    answered = true;
  }
}
