package dev.sluice.itests.shipping;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/** Keeps dropping files into {@code inbox/}, for a route that copies them to {@code copies/}. */
final class Traffic implements AutoCloseable {
  private final Path folder;
  private final AtomicInteger dropped = new AtomicInteger();
  private final ScheduledExecutorService dropper = Executors.newSingleThreadScheduledExecutor();

  Traffic(Path folder) throws IOException {
    this.folder = folder;
    Files.createDirectories(folder.resolve("inbox"));
    dropper.scheduleWithFixedDelay(this::drop, 0, 200, TimeUnit.MILLISECONDS);
  }

  /** Waits until a file that is dropped from now on has arrived. */
  void awaitMore() {
    awaitArrival(dropped.get() + 1);
  }

  /** Ends the traffic, and waits until every file has arrived whole. */
  void assertNothingIsLost() throws InterruptedException {
    close();
    assertThat(dropper.awaitTermination(1, TimeUnit.MINUTES)).isTrue();
    for (int i = 0; i < dropped.get(); i++) {
      awaitArrival(i);
    }
  }

  @Override
  public void close() {
    dropper.shutdown();
  }

  private void awaitArrival(int number) {
    Path copy = folder.resolve("copies/" + number + ".txt");
    Path failed = folder.resolve("inbox/failed");
    await()
        .atMost(Duration.ofMinutes(1))
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(20))
        .until(() -> Files.exists(copy) || Files.exists(failed));
    assertThat(failed).doesNotExist();
    assertThat(copy).hasContent(text(number));
  }

  private void drop() {
    int number = dropped.get();
    try {
      Files.move(
          Files.writeString(folder.resolve("dropping"), text(number)),
          folder.resolve("inbox/" + number + ".txt"));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    dropped.incrementAndGet();
  }

  private static String text(int number) {
    return ("line of file " + number + "\n").repeat(200);
  }
}
