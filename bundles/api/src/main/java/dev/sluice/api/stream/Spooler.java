package dev.sluice.api.stream;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;

/** Holds bytes that must wait: in memory under one budget, then on disk under one quota. */
public final class Spooler {
  /** One thread at a time reads or writes each. */
  private static final int FILES = 8;

  private final List<SpillFile> files;
  private final AtomicInteger turn = new AtomicInteger();
  private final long memoryBudget;
  private final Path folder;
  private final long diskQuota;
  private final AtomicLong memory = new AtomicLong();
  private final AtomicLong disk = new AtomicLong();

  public Spooler(long memoryBudget, Path folder, long diskQuota) {
    this.memoryBudget = memoryBudget;
    this.folder = folder;
    this.files = Stream.generate(() -> new SpillFile(folder)).limit(FILES).toList();
    this.diskQuota = diskQuota;
  }

  /** A quarter of the heap up to 256 MiB, then 16 GiB in the system's temporary folder. */
  public static Spooler withDefaults() {
    return new Spooler(
        Math.min(Runtime.getRuntime().maxMemory() / 4, 256L << 20),
        Path.of(System.getProperty("java.io.tmpdir")),
        16L << 30);
  }

  /** An empty spool, which the caller closes. */
  public Spool create() {
    return new Spool(this);
  }

  /** Reads a stream to its end. The caller closes the payload; on failure nothing is kept. */
  public CompletableFuture<Payload> collect(ByteStream stream) {
    Spool spool = create();
    return ByteStreams.forEach(
            stream,
            chunk -> {
              spool.append(chunk);
              return completedFuture(null);
            })
        .whenComplete(
            (unused, failure) -> {
              if (failure != null) {
                spool.close();
              }
            })
        .thenApply(unused -> spool);
  }

  public long memoryBudget() {
    return memoryBudget;
  }

  public long diskQuota() {
    return diskQuota;
  }

  public long bytesInMemory() {
    return memory.get();
  }

  public long bytesOnDisk() {
    return disk.get();
  }

  SpillFile spillFile() {
    return files.get(Math.floorMod(turn.getAndIncrement(), FILES));
  }

  Path folder() {
    return folder;
  }

  boolean reserveMemory(long bytes) {
    return reserve(memory, bytes, memoryBudget);
  }

  void reserveDisk(long bytes) {
    if (!reserve(disk, bytes, diskQuota)) {
      throw new OutageException(
          "more than %d MiB would wait on disk in %s; use smaller parts or raise sluice.spool.quota"
              .formatted(diskQuota >> 20, folder),
          null);
    }
  }

  void release(long fromMemory, long fromDisk) {
    memory.addAndGet(-fromMemory);
    if (fromDisk != 0) {
      disk.addAndGet(-fromDisk);
    }
  }

  private static boolean reserve(AtomicLong used, long bytes, long limit) {
    if (used.addAndGet(bytes) <= limit) {
      return true;
    }
    used.addAndGet(-bytes);
    return false;
  }
}
