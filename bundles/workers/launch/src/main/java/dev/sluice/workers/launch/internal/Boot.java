package dev.sluice.workers.launch.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.File;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.NetworkInterface;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.DirectoryStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileTime;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What first runs on a worker's host. It takes the files that the host lacks, runs the worker, and
 * clears up after it. The shell writes it there, so it is one class that needs only the JDK.
 *
 * <p>It reads requests from stdin, each after a letter, and answers in lines. Its folder has {@code
 * files/}, with a folder for each hash, and {@code sets/}, with an installation for each choice of
 * bundles. Several may fill it at once, since each thing gets its name only when it is whole.
 */
public final class Boot {
  static final String HELLO = "sluice-boot-1";
  static final int PROBE = 'P';
  static final int FILES = 'F';
  static final int KEY = 'K';
  static final int GO = 'G';

  // The kinds of place.
  static final String LIB = "lib/";
  static final String BUNDLE = "bundle/";
  static final String DEPLOY = "deploy/";
  static final String WORK = "work/";

  /** The system property that makes a process a launched worker. */
  static final String LISTEN = "sluice.launched.listen";

  static final int PROBE_BYTES = 1350;
  private static final Duration EXPIRY = Duration.ofDays(30);

  /** A larger file, such as a model, is linked into the working folder and not copied. */
  private static final long MOST_TO_COPY = 64 << 20;

  private static final String JOB = "sluice-job-";

  private final DataInputStream in =
      new DataInputStream(new BufferedInputStream(new FileInputStream(FileDescriptor.in)));
  private final Path cache;
  private final Path job;
  private final Map<String, Path> places = new TreeMap<>();
  private final List<DatagramSocket> probes = new ArrayList<>();
  private volatile @Nullable Process worker;

  private Boot(Path cache) throws IOException {
    this.cache = cache;
    this.job = jobFolder(cache);
  }

  public static void main(String[] args) throws InterruptedException {
    try {
      var boot = new Boot(Path.of(args[0]).toAbsolutePath());
      Runtime.getRuntime().addShutdownHook(new Thread(boot::clearUp));
      try (var lock =
          FileChannel.open(
              boot.job.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
        lock.lock();
        System.out.println(
            "\n"
                + HELLO
                + " "
                + System.getProperty("os.arch")
                + " "
                + System.getProperty("os.name"));
        System.exit(boot.serve());
      }
    } catch (EOFException callerHasGone) {
      System.exit(1);
    } catch (IOException e) {
      System.err.println(e);
      System.exit(1);
    }
  }

  private int serve() throws IOException, InterruptedException {
    while (true) {
      switch (in.readByte()) {
        case PROBE -> probe(in.readBoolean(), in.readLong());
        case FILES -> takeFiles();
        case KEY ->
            Files.write(
                Files.createDirectories(job.resolve("keys")).resolve(in.readUTF()),
                in.readNBytes(in.readInt()));
        case GO -> {
          return run(in.readUTF(), in.readUTF());
        }
        default ->
            throw new IOException(
                "the launch does not pass bytes unchanged; it must have no terminal");
      }
    }
  }

  /**
   * Answers the caller's datagrams for a moment, on loopback or on the addresses that it may reach.
   */
  private void probe(boolean near, long nonce) throws IOException {
    probes.forEach(DatagramSocket::close);
    String[] ssh = System.getenv().getOrDefault("SSH_CONNECTION", "").split(" ", -1);
    List<InetAddress> addresses =
        near
            ? List.of(InetAddress.getLoopbackAddress())
            : ssh.length == 4 && System.getenv("SLURM_JOB_ID") == null
                ? List.of(InetAddress.getByName(ssh[2]))
                : NetworkInterface.networkInterfaces()
                    .flatMap(NetworkInterface::inetAddresses)
                    .toList();
    var answer = new StringJoiner(" ");
    for (InetAddress address : addresses) {
      if (near || !(address.isLoopbackAddress() || address.isLinkLocalAddress())) {
        try {
          var socket = new DatagramSocket(0, address);
          probes.add(socket);
          new Thread(() -> echo(socket, nonce)).start();
          answer
              .add(address.getHostAddress().split("%", 2)[0])
              .add(Integer.toString(socket.getLocalPort()));
        } catch (IOException notItsOwn) {
          // As in a container that has inherited SSH_CONNECTION.
        }
      }
    }
    System.out.println(answer);
  }

  private static void echo(DatagramSocket socket, long nonce) {
    try (socket) {
      socket.setSoTimeout(5000);
      while (true) {
        var packet = new DatagramPacket(new byte[PROBE_BYTES], PROBE_BYTES);
        socket.receive(packet);
        if (ByteBuffer.wrap(packet.getData()).getLong() == nonce) {
          ByteBuffer.wrap(packet.getData()).putLong(~nonce);
          socket.send(packet);
        }
      }
    } catch (IOException over) {
      // The caller has chosen its path.
    }
  }

  private void takeFiles() throws IOException {
    probes.forEach(DatagramSocket::close);
    var lacking = new LinkedHashMap<Path, Integer>();
    var executables = new HashSet<String>();
    for (int index = 0, count = in.readInt(); index < count; index++) {
      String place = in.readUTF();
      Path file =
          touch(cache.resolve("files").resolve(in.readUTF()))
              .resolve(place.startsWith(WORK) ? "sent" : "sent.jar");
      places.put(place, file);
      if (in.readBoolean()) {
        executables.add(place);
      }
      if (!Files.exists(file)) {
        lacking.putIfAbsent(file, index);
      }
    }
    System.out.println(
        lacking.values().stream().map(String::valueOf).collect(Collectors.joining(" ")));
    for (Path file : lacking.keySet()) {
      receive(file);
    }
    Files.createDirectories(job.resolve(WORK));
    for (Map.Entry<String, Path> place : places.entrySet()) {
      if (place.getKey().startsWith(WORK) || place.getKey().startsWith(DEPLOY)) {
        Path target = job.resolve(place.getKey());
        Files.createDirectories(target.getParent());
        if (Files.size(place.getValue()) > MOST_TO_COPY) {
          Files.createSymbolicLink(target, place.getValue());
        } else {
          Files.copy(place.getValue(), target).toFile().setWritable(true);
        }
        if (executables.contains(place.getKey())) {
          target.toFile().setExecutable(true);
        }
      }
    }
  }

  private void receive(Path file) throws IOException {
    Path draft = Files.createTempFile(file.getParent(), "draft", "");
    try {
      try (var out = FileChannel.open(draft, StandardOpenOption.WRITE)) {
        for (int length = in.readInt(); length > 0; length = in.readInt()) {
          Channels.newOutputStream(out).write(in.readNBytes(length));
        }
        out.force(false);
      }
      draft.toFile().setReadOnly();
      publish(draft, file);
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  private int run(String listen, String catalogHead) throws IOException, InterruptedException {
    Path set = install(catalogHead);
    String jvm =
        System.getProperty("java.home")
            + System.getProperty("java.vm.version")
            + System.getProperty("os.arch");
    Path classes = set.resolve(Integer.toHexString(jvm.hashCode()) + ".jsa");
    Path recorded = job.resolve("classes");
    String own = System.getenv().getOrDefault("SLUICE_JAVA_OPTS", "").strip();
    var command = new ArrayList<String>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(
        List.of("@" + places.get(LIB + "jvm.options"), "@" + places.get(LIB + "job.options")));
    if (Files.exists(classes)) {
      command.add("-XX:SharedArchiveFile=" + classes);
    } else if (System.getProperty("java.vm.info", "").contains("sharing")) {
      command.add("-XX:ArchiveClassesAtExit=" + recorded);
    }
    if (own.isEmpty()) {
      int cores = Runtime.getRuntime().availableProcessors();
      command.addAll(
          List.of(
              cores > 4 ? "-XX:+UseParallelGC" : "-XX:+UseSerialGC",
              "-Xmn" + Math.min(128, 16 * cores) + "m"));
    } else {
      command.addAll(List.of(own.split("\\s+", -1)));
    }
    command.add("-Djava.io.tmpdir=" + Files.createDirectory(job.resolve("tmp")));
    command.addAll(List.of("-D" + LISTEN + "=" + listen, "-cp", set.resolve(LIB) + "/*"));
    command.addAll(
        List.of("dev.sluice.runtime.cli.Main", "--home", job.toString(), FarEnd.COMMAND));
    Process started =
        new ProcessBuilder(command).directory(job.resolve(WORK).toFile()).inheritIO().start();
    worker = started;
    expire(cache.resolve("files"), EXPIRY);
    expire(cache.resolve("sets"), EXPIRY);
    while (!started.waitFor(1, TimeUnit.DAYS)) {
      touch(set);
      for (Path file : places.values()) {
        touch(requireNonNull(file.getParent()));
      }
    }
    if (started.exitValue() == 0 && Files.exists(recorded)) {
      Path draft = Files.createTempFile(set, "draft", "");
      publish(Files.move(recorded, draft, StandardCopyOption.REPLACE_EXISTING), classes);
    }
    return started.exitValue();
  }

  /** An installation whose one command starts all of its bundles. */
  private Path install(String catalogHead) throws IOException {
    Path set =
        touch(
            cache
                .resolve("sets")
                .resolve(
                    hash(
                        new ByteArrayInputStream(
                            places.entrySet().stream()
                                .filter(
                                    place ->
                                        place.getKey().startsWith(LIB)
                                            || place.getKey().startsWith(BUNDLE))
                                .map(
                                    place ->
                                        place.getKey()
                                            + requireNonNull(place.getValue().getParent())
                                                .getFileName())
                                .collect(Collectors.joining())
                                .getBytes(UTF_8)))));
    if (!Files.exists(set.resolve("catalog"))) {
      var jars = new StringJoiner(",");
      Files.createDirectories(set.resolve(LIB));
      Path bundles = Files.createDirectories(set.resolve("bundles"));
      for (Map.Entry<String, Path> place : places.entrySet()) {
        if (place.getKey().startsWith(BUNDLE)) {
          jars.add(bundles.relativize(place.getValue()).toString());
        } else if (place.getKey().matches(LIB + ".*\\.jar")) {
          Path draft = Files.createTempFile(set, "draft", "");
          publish(
              Files.copy(place.getValue(), draft, StandardCopyOption.REPLACE_EXISTING),
              set.resolve(place.getKey()));
        }
      }
      String catalog = catalogHead + "\nCOMMAND\t" + FarEnd.COMMAND + "\t" + jars + "\t\n";
      publish(
          Files.writeString(Files.createTempFile(set, "draft", ""), catalog),
          set.resolve("catalog"));
    }
    return set;
  }

  private void clearUp() {
    Process running = worker;
    if (running != null) {
      List<ProcessHandle> commands = running.descendants().toList();
      running.destroyForcibly();
      commands.forEach(ProcessHandle::destroyForcibly);
      running.onExit().join();
    }
    delete(job);
  }

  /** A new folder for the owner alone, where libraries can run. Those of killed workers go. */
  private static Path jobFolder(Path cache) throws IOException {
    Path temporary =
        Path.of(System.getenv().getOrDefault("TMPDIR", System.getProperty("java.io.tmpdir")));
    Path parent = cache;
    try {
      File probe = Files.createTempFile(temporary, "sluice-", "").toFile();
      parent = probe.setExecutable(true) && probe.canExecute() ? temporary : cache;
      Files.delete(probe.toPath());
    } catch (IOException readOnly) {
      // The cache serves.
    }
    try (DirectoryStream<Path> others = Files.newDirectoryStream(parent, JOB + "*")) {
      for (Path other : others) {
        try (var lock =
            FileChannel.open(
                other.resolve("lock"), StandardOpenOption.WRITE, LinkOption.NOFOLLOW_LINKS)) {
          if (Files.exists(other.resolve(WORK)) && lock.tryLock() != null) {
            delete(other);
          }
        } catch (IOException anotherUsers) {
          // It is not ours to clear.
        }
      }
    }
    return Files.createTempDirectory(parent, JOB).toAbsolutePath();
  }

  /** The first to finish a file wins, since recorded classes go by the dates of their jars. */
  private static void publish(Path draft, Path file) throws IOException {
    try {
      Files.move(draft, file);
    } catch (FileAlreadyExistsException theSame) {
      Files.delete(draft);
    }
  }

  private static Path touch(Path folder) throws IOException {
    return Files.setLastModifiedTime(Files.createDirectories(folder), FileTime.from(Instant.now()));
  }

  /** Deletes what has lain unused in a folder. */
  static void expire(Path folder, Duration after) {
    File[] all = folder.toFile().listFiles();
    for (File entry : all == null ? new File[0] : all) {
      if (entry.lastModified() < Instant.now().minus(after).toEpochMilli()) {
        delete(entry.toPath());
      }
    }
  }

  /** Deletes what it can, and follows no link. */
  static void delete(Path path) {
    File[] entries = Files.isSymbolicLink(path) ? null : path.toFile().listFiles();
    for (File entry : entries == null ? new File[0] : entries) {
      delete(entry.toPath());
    }
    path.toFile().delete();
  }

  /** Reads and closes a stream. */
  static String hash(InputStream bytes) throws IOException {
    try (var hashing = new DigestInputStream(bytes, MessageDigest.getInstance("SHA-256"))) {
      hashing.transferTo(OutputStream.nullOutputStream());
      return HexFormat.of().formatHex(hashing.getMessageDigest().digest(), 0, 20);
    } catch (NoSuchAlgorithmException impossible) {
      throw new IOException(impossible);
    }
  }
}
