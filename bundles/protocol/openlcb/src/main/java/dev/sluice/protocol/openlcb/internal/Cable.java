package dev.sluice.protocol.openlcb.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.stream.Async;
import dev.sluice.api.transport.bytes.Duplex;
import dev.sluice.kit.thread.Daemons;
import dev.sluice.protocol.openlcb.internal.node.Bridge;
import dev.sluice.protocol.openlcb.internal.wire.GridConnect;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Carries GridConnect text between a connection and a port of the bridge, on two threads. */
final class Cable {
  private static final Logger LOG = System.getLogger(Cable.class.getName());
  private static final int BATCH = 4096;

  private final Duplex duplex;
  private final Semaphore work = new Semaphore(0);
  private final Bridge.Port port;
  private final Thread writer;
  private volatile boolean ending;

  Cable(Duplex duplex, Bridge bridge, Bridge.Kind kind) {
    this.duplex = duplex;
    port = bridge.attach(kind, work::release, this::overflow);
    writer = Daemons.of("openlcb-write", this::write);
    writer.start();
  }

  String peer() {
    return duplex.peer();
  }

  /** Reads until the connection ends. {@code pace} may block, to hold a fast peer back. */
  void read(Runnable pace) {
    var decoder = new GridConnect();
    var bytes = new byte[BATCH];
    try {
      for (int count; (count = duplex.read(bytes)) >= 0; ) {
        decoder.decode(bytes, count).forEach(port::accept);
        pace.run();
      }
    } catch (IOException e) {
      LOG.log(Level.DEBUG, "reading from " + peer() + " ended", e);
    } finally {
      port.detach();
      end();
      duplex.close();
    }
  }

  /** Has the writer send what is queued and then close the connection. */
  void end() {
    ending = true;
    work.release();
  }

  /** Closes the connection, after a second at most for what is queued. */
  void close() {
    end();
    try {
      writer.join(1000);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    duplex.close();
  }

  private void overflow() {
    LOG.log(Level.WARNING, "openlcb: disconnecting " + peer() + ", which does not keep up");
    Async.run(duplex::close);
  }

  private void write() {
    try (duplex) {
      while (true) {
        boolean last = ending;
        String text =
            Stream.generate(port::poll)
                .limit(BATCH)
                .takeWhile(Optional::isPresent)
                .map(frame -> frame.orElseThrow() + "\n")
                .collect(Collectors.joining());
        if (!text.isEmpty()) {
          duplex.write(text.getBytes(UTF_8));
        } else if (last) {
          return;
        } else {
          work.acquireUninterruptibly();
        }
      }
    } catch (IOException e) {
      LOG.log(Level.DEBUG, "writing to " + peer() + " ended", e);
    }
  }
}
