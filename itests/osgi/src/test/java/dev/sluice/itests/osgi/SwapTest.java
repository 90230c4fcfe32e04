package dev.sluice.itests.osgi;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import com.sun.management.UnixOperatingSystemMXBean;
import dev.sluice.api.endpoint.Connector;
import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStreams;
import java.io.InputStream;
import java.lang.management.ManagementFactory;
import java.lang.ref.WeakReference;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.Test;
import org.junit.runner.RunWith;
import org.ops4j.pax.exam.junit.PaxExam;
import org.ops4j.pax.exam.spi.reactors.ExamReactorStrategy;
import org.ops4j.pax.exam.spi.reactors.PerClass;
import org.osgi.framework.Bundle;
import org.osgi.framework.wiring.BundleWiring;

@RunWith(PaxExam.class)
@ExamReactorStrategy(PerClass.class)
public class SwapTest extends Container {
  private static final int SENDERS = 4;
  private static final List<String> SWAPPED =
      List.of("dev.sluice.example", "dev.sluice.codec.cbor", "dev.sluice.crypto.jdk");

  private final AtomicInteger sent = new AtomicInteger();
  private final Queue<String> received = new ConcurrentLinkedQueue<>();
  private final List<WeakReference<ClassLoader>> replaced = new ArrayList<>();
  private volatile boolean sending = true;

  @Test
  public void hundredSwapsUnderTrafficLoseNothingAndLeakNothing() throws Exception {
    context.registerService(Connector.class, new Collector(), null);
    route("in", "pipestream:in", "example-upper", "collect://here");
    try (Sink sink = dial("in")) {
      CompletableFuture<Void> traffic =
          CompletableFuture.allOf(
              Stream.generate(() -> Async.repeat(() -> send(sink)))
                  .limit(SENDERS)
                  .toArray(CompletableFuture<?>[]::new));
      swap(6, traffic);
      long threads = threads(false);
      long descriptors = descriptors();
      swap(100, traffic);
      String before = "%d threads and %d descriptors".formatted(threads, descriptors);
      System.out.printf(
          "%d streams; %s before 100 swaps, %d and %d after, and %d pooled threads%n",
          sent.get(), before, threads(false), descriptors(), threads(true));
      assertTrue(
          "threads grew from " + before,
          threads(false) <= threads + 2 && threads(true) <= 10 * SENDERS);
      assertTrue("descriptors grew from " + before, descriptors() <= descriptors + 3);
      sending = false;
      traffic.get(60, TimeUnit.SECONDS);
    }
    assertEquals(
        IntStream.range(0, sent.get())
            .mapToObj(i -> body(i).toUpperCase(Locale.ROOT))
            .sorted()
            .toList(),
        received.stream().sorted().toList());
    assertEquals(List.of(), gateway.status().failures());
    // Whatever first loaded a library or started a thread may stay, but no later version does.
    until("the replaced class loaders are gone", () -> loadersAlive() <= SWAPPED.size());
    System.out.printf(
        "%d of %d replaced class loaders are alive%n", loadersAlive(), replaced.size());
  }

  private static String body(int number) {
    return ("stream " + number + " ").repeat(50);
  }

  private CompletableFuture<Boolean> send(Sink sink) {
    return sink.write(text("s", body(sent.getAndIncrement()))).thenApply(unused -> sending);
  }

  private void swap(int times, CompletableFuture<Void> traffic) throws Exception {
    for (int i = 0; i < times; i++) {
      int goal = received.size() + 3 * SENDERS;
      until("streams flow", () -> received.size() >= goal || traffic.isDone());
      Bundle old = bundle(SWAPPED.get(i % SWAPPED.size()));
      replaced.add(new WeakReference<>(old.adapt(BundleWiring.class).getClassLoader()));
      if (old.getSymbolicName().endsWith("cbor")) {
        // PipeStream cannot run without this codec, so its successor starts first, as in deploy/.
        try (InputStream jar = Files.newInputStream(BUNDLES.resolve("sluice-codec-cbor.jar"))) {
          context.installBundle("cbor-" + replaced.size(), jar).start();
        }
        old.uninstall();
      } else {
        old.update();
      }
    }
  }

  private long loadersAlive() {
    System.gc();
    return replaced.stream().filter(loader -> loader.get() != null).count();
  }

  /** The pool for blocking calls follows the load, so it is bounded and not compared. */
  private static long threads(boolean pooled) {
    return Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> thread.getName().equals("sluice-blocking") == pooled)
        .count();
  }

  private static long descriptors() {
    return ((UnixOperatingSystemMXBean) ManagementFactory.getOperatingSystemMXBean())
        .getOpenFileDescriptorCount();
  }

  private final class Collector implements Connector {
    @Override
    public String name() {
      return "collect";
    }

    @Override
    public Sink sink(Endpoint endpoint, Options options, Sink.Mode mode) {
      return stream ->
          ByteStreams.readAll(stream, 1 << 20)
              .thenAccept(bytes -> received.add(new String(bytes, UTF_8)));
    }
  }
}
