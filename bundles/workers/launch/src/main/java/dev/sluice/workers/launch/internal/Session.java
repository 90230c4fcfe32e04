package dev.sluice.workers.launch.internal;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.HostPort;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketTimeoutException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** One run of a launching command, from the first line of shell to the end of its worker. */
final class Session {
  private static final Logger LOG = System.getLogger(Session.class.getName());

  /** For a launch that waits in no queue, until its host has answered. */
  private static final Duration PATIENCE = Duration.ofMinutes(2);

  private static final Duration FAREWELL = Duration.ofSeconds(15);
  private static final int MAX_LINE = 1 << 20;
  private static final int PIECE = 256 * 1024;
  private static final int PROBES = 3;

  /**
   * The far shell reads all of a group before it runs any, and nothing more is sent until {@link
   * Boot} has spoken. Its octal escapes are all that every shell can turn into bytes.
   */
  private static final String SCRIPT =
      """
      {
      java=$(command -v "${JAVA_HOME:+$JAVA_HOME/bin/}java") && [ -x "$java" ] ||
        { echo "it has no Java; install Java 17 or later, or set JAVA_HOME for a shell that is not interactive" >&2; exit 127; }
      mask=$(umask); umask 077
      cache=${XDG_CACHE_HOME:-${HOME:-/nonexistent}/.cache}/sluice/workers
      { mkdir -p "$cache" && [ -w "$cache" ]; } 2>/dev/null || cache=${TMPDIR:-/tmp}/sluice-workers-$(id -u)
      mkdir -p "$cache" && [ -O "$cache" ] || { echo "it has no folder of its own to keep files in" >&2; exit 1; }
      boot=$cache/files/%s; class=$boot/%s
      if [ ! -f "$class" ]; then
        mkdir -p "${class%%/*}" && printf '%s' >"$class.%s" && mv "$class.%4$s" "$class" || exit
      fi
      touch "$boot"; umask "$mask"
      case ${LC_ALL:-${LC_CTYPE:-${LANG:-C}}} in C | POSIX) export LC_CTYPE=C.UTF-8 ;; esac
      exec "$java" -Xmx64m -XX:+UseSerialGC -XX:TieredStopAtLevel=1 -XX:-UsePerfData -cp "$boot" %s "$cache"
      }
      """;

  private final Way way;
  private final Path folder;
  private final Cargo cargo;
  private final Reaper reaper;
  private final Messages messages;
  private final CompletableFuture<Void> closing = new CompletableFuture<>();
  private final CompletableFuture<Void> ended = new CompletableFuture<>();
  private volatile @Nullable HostPort address;

  Session(Way way, Path folder, Cargo cargo, Reaper reaper) {
    this.way = way;
    this.folder = folder;
    this.cargo = cargo;
    this.reaper = reaper;
    this.messages = new Messages(way.name());
  }

  /** Where the worker is called, while it runs. */
  Optional<HostPort> address() {
    return Optional.ofNullable(address).filter(known -> !closing.isDone());
  }

  /** Blocks until the worker listens. */
  HostPort start() throws IOException {
    Process launch;
    try {
      launch =
          new ProcessBuilder("/bin/sh", "-c", way.line())
              .directory(folder.toAbsolutePath().toFile())
              .start();
    } catch (IOException e) {
      ended.complete(null);
      throw e;
    }
    reaper.watch(launch, false);
    CompletableFuture<?> told = Async.run(() -> messages.readAll(launch.getErrorStream()));
    launch.onExit().thenRun(this::close).thenRun(() -> ended.complete(null));
    closing.thenRun(() -> Async.run(() -> end(launch)));
    var in = new DataInputStream(new BufferedInputStream(launch.getInputStream(), PIECE));
    var out = new DataOutputStream(new BufferedOutputStream(launch.getOutputStream(), PIECE));
    try {
      return connect(launch, in, out);
    } catch (IOException e) {
      close();
      told.completeOnTimeout(null, 2, TimeUnit.SECONDS).join();
      throw new IOException(
          messages
              .lastWords()
              .orElse(
                  e instanceof EOFException
                      ? "it ended without a word"
                      : StreamException.describe(e)),
          e);
    }
  }

  /** Ends the worker, and completes when the launching command has. */
  CompletableFuture<Void> close() {
    closing.complete(null);
    return ended;
  }

  private HostPort connect(Process launch, DataInputStream in, DataOutputStream out)
      throws IOException {
    CompletableFuture<Void> late = way.queues() ? new CompletableFuture<>() : Async.after(PATIENCE);
    late.thenRun(() -> messages.add("no shell answered within two minutes")).thenRun(this::close);
    CompletableFuture<List<Shipment.Item>> items = Async.blocking(cargo.files()::items);
    CompletableFuture<Map<String, byte[]>> keys = Async.blocking(cargo.keys()::ofWorkers);
    Natives host;
    try {
      out.write(script().getBytes(US_ASCII));
      out.flush();
      host = hello(in);
    } finally {
      late.cancel(false);
    }
    Optional<HostPort> direct = Optional.empty();
    if (!"false".equalsIgnoreCase(System.getProperty("sluice.launch.udp"))) {
      direct = probe(true, in, out);
      direct = direct.isPresent() ? direct : probe(false, in, out);
    }
    try {
      send(Async.await(items), host, in, out);
      for (Map.Entry<String, byte[]> key : Async.await(keys).entrySet()) {
        out.write(Boot.KEY);
        out.writeUTF(key.getKey());
        out.writeInt(key.getValue().length);
        out.write(key.getValue());
      }
    } catch (StreamException e) {
      throw new IOException(StreamException.describe(e), e);
    }
    out.write(Boot.GO);
    out.writeUTF(direct.map(HostPort::toString).orElse(FarEnd.TUNNEL));
    out.writeUTF(cargo.files().catalogHead());
    out.flush();
    for (String line = line(in); !line.equals(FarEnd.READY); line = line(in)) {
      messages.add(line);
    }
    messages.release();
    var tunnel = new Tunnel(in, out);
    HostPort reached = direct.isPresent() ? direct.get() : tunnel.listen();
    LOG.log(
        Level.DEBUG,
        () -> way.name() + " is ready, " + (reached.isLoopback() ? "through " : "at ") + reached);
    address = reached;
    reaper.watch(launch, true);
    closing.thenRun(tunnel::close);
    tunnel.start().thenRun(this::close);
    return reached;
  }

  /** What comes first is a login's banner. */
  private Natives hello(DataInputStream in) throws IOException {
    for (String line = line(in); ; line = line(in)) {
      String[] words = line.split(" ", 3);
      if (words.length == 3 && words[0].equals(Boot.HELLO)) {
        return new Natives(words[2], words[1]);
      }
      messages.add(line);
    }
  }

  /** Finds an address of the host from which a datagram of full size comes back. */
  private static Optional<HostPort> probe(boolean near, DataInputStream in, DataOutputStream out)
      throws IOException {
    long nonce = new SecureRandom().nextLong();
    long began = System.nanoTime();
    out.write(Boot.PROBE);
    out.writeBoolean(near);
    out.writeLong(nonce);
    out.flush();
    String[] words = line(in).split(" ", -1);
    int wait = near ? 20 : 50 + (int) Math.min(1000, (System.nanoTime() - began) / 1_000_000);
    try (var socket =
        near ? new DatagramSocket(0, InetAddress.getLoopbackAddress()) : new DatagramSocket()) {
      socket.setSoTimeout(wait);
      for (int round = 0; round < PROBES && words.length > 1; round++) {
        for (int i = 0; i + 1 < words.length; i += 2) {
          try {
            var target =
                new InetSocketAddress(
                    InetAddress.getByName(words[i]), Integer.parseInt(words[i + 1]));
            socket.send(
                new DatagramPacket(
                    ByteBuffer.allocate(Boot.PROBE_BYTES).putLong(nonce).array(),
                    Boot.PROBE_BYTES,
                    target));
          } catch (IOException | IllegalArgumentException noRoute) {
            LOG.log(Level.DEBUG, "no datagram can go to " + words[i], noRoute);
          }
        }
        try {
          var echo = new DatagramPacket(new byte[Boot.PROBE_BYTES], Boot.PROBE_BYTES);
          socket.receive(echo);
          String from = echo.getAddress().getHostAddress();
          if (ByteBuffer.wrap(echo.getData()).getLong() == ~nonce
              && List.of(words).contains(from)) {
            return Optional.of(new HostPort(from, echo.getPort()));
          }
        } catch (SocketTimeoutException dropped) {
          // The next round may get through.
        }
      }
    }
    return Optional.empty();
  }

  private void send(
      List<Shipment.Item> items, Natives host, DataInputStream in, DataOutputStream out)
      throws IOException {
    out.write(Boot.FILES);
    out.writeInt(items.size());
    for (Shipment.Item item : items) {
      out.writeUTF(item.place());
      out.writeUTF(item.hash() + (isBundle(item) ? "-" + host.tag() : ""));
      out.writeBoolean(Files.isExecutable(item.file()));
    }
    out.flush();
    String lacking = line(in);
    if (!lacking.matches("[\\d ]*")) {
      throw new IOException("the launch does not pass bytes unchanged; it must have no terminal");
    }
    for (String index : lacking.isEmpty() ? new String[0] : lacking.split(" ", -1)) {
      Shipment.Item item = items.get(Math.min(items.size() - 1, Integer.parseInt(index)));
      Path file = isBundle(item) ? host.trim(item.file()) : item.file();
      try (InputStream bytes = Files.newInputStream(file)) {
        for (byte[] piece = bytes.readNBytes(PIECE);
            piece.length > 0;
            piece = bytes.readNBytes(PIECE)) {
          out.writeInt(piece.length);
          out.write(piece);
        }
      } finally {
        if (!file.equals(item.file())) {
          Files.delete(file);
        }
      }
      // The host would keep it under a hash that is no longer its own, and mix two versions.
      if (!Boot.hash(Files.newInputStream(item.file())).equals(item.hash())) {
        throw new IOException(item.file() + " has changed since the job began");
      }
      out.writeInt(0);
    }
  }

  private static boolean isBundle(Shipment.Item item) {
    return item.place().startsWith(Boot.BUNDLE);
  }

  /** A worker ends with its stdin. One that has not begun has to be told. */
  private void end(Process launch) {
    Async.run(
        () -> {
          try {
            launch.getOutputStream().close();
          } catch (IOException gone) {
            LOG.log(Level.DEBUG, "a launch had ended already", gone);
          }
        });
    messages.quieten();
    launch
        .onExit()
        .completeOnTimeout(
            launch, address == null ? 200 : FAREWELL.toMillis(), TimeUnit.MILLISECONDS)
        .join();
    launch.toHandle().destroy();
  }

  private static String line(InputStream in) throws IOException {
    var line = new ByteArrayOutputStream();
    for (int next = in.read(); next != '\n' && line.size() < MAX_LINE; next = in.read()) {
      if (next < 0) {
        throw new EOFException();
      }
      line.write(next);
    }
    return line.toString(UTF_8);
  }

  private static String script() throws IOException {
    String path = Boot.class.getName().replace('.', '/') + ".class";
    byte[] code;
    try (InputStream own = requireNonNull(Boot.class.getResourceAsStream("/" + path))) {
      code = own.readAllBytes();
    }
    var escaped = new StringBuilder();
    for (byte next : code) {
      boolean plain = next > 0 && Character.isLetter(next);
      escaped.append(
          plain ? String.valueOf((char) next) : "\\" + Integer.toOctalString(next & 0xFF));
    }
    return SCRIPT.formatted(
        Boot.hash(new ByteArrayInputStream(code)),
        path,
        escaped,
        UUID.randomUUID(),
        Boot.class.getName());
  }
}
