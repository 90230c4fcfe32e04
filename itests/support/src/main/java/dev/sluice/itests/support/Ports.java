package dev.sluice.itests.support;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.Closeable;
import java.io.IOException;
import java.net.BindException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * Loopback addresses for listeners that cannot report their port. The ports lie below those that
 * the system gives to outgoing connections, and a lock keeps the tests of other processes off each
 * one until this process ends.
 */
public final class Ports {
  private static final int FIRST = 20_000;
  private static final int COUNT = 12_000;
  private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

  /** A lock on byte N of this file claims port N. */
  private static @Nullable FileChannel claims;

  private static int next = ThreadLocalRandom.current().nextInt(COUNT);

  private Ports() {}

  private interface Binder {
    Closeable bind(int port) throws IOException;
  }

  public static String freeUdp() throws IOException {
    return claim(port -> new DatagramSocket(port, LOOPBACK));
  }

  public static String freeTcp() throws IOException {
    return claim(port -> new ServerSocket(port, 1, LOOPBACK));
  }

  private static synchronized String claim(Binder binder) throws IOException {
    if (claims == null) {
      String name = "sluice-test-ports-" + System.getProperty("user.name");
      claims = FileChannel.open(Path.of(System.getProperty("java.io.tmpdir"), name), CREATE, WRITE);
    }
    for (int tried = 0; tried < COUNT; tried++) {
      int port = FIRST + next++ % COUNT;
      if (claims.tryLock(port, 1, false) != null && isFree(binder, port)) {
        return "127.0.0.1:" + port;
      }
    }
    throw new IOException("no port is free");
  }

  private static boolean isFree(Binder binder, int port) throws IOException {
    try {
      binder.bind(port).close();
      return true;
    } catch (BindException taken) {
      return false;
    }
  }
}
