package dev.sluice.testkit;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.stream.CancelledException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** What holds for every sink that takes many streams. */
public abstract class SinkContract {
  protected SinkContract() {}

  /** Opens a sink, which the suite closes. */
  protected abstract Sink open() throws Exception;

  /** What a reader at the destination would take for the complete stream of this name. */
  protected abstract Optional<byte[]> committed(String name) throws Exception;

  /** The bytes of a stream of this size, the same each time. A sink for text overrides this. */
  protected byte[] content(int size) {
    return Checks.noise(size);
  }

  @Test
  void streamsWrittenAtOnceAreCommittedWhenTheirWritesComplete() throws Exception {
    List<Integer> sizes = List.of(0, 1, 5000, 700_000);
    try (Sink sink = open()) {
      sizes.stream()
          .map(size -> sink.write(FakeStream.completing("s" + size, content(size))))
          .toList()
          .forEach(Checks::get);
      for (int size : sizes) {
        assertThat(committed("s" + size)).contains(content(size));
      }
    }
  }

  @Test
  void failedStreamIsNotCommittedAndHarmsNoOther() throws Exception {
    try (Sink sink = open()) {
      Checks.assertFails(sink.write(FakeStream.failing("cut", content(5000))), "the write");
      Checks.get(sink.write(FakeStream.completing("whole", content(9))));
      assertThat(committed("cut")).isEmpty();
      assertThat(committed("whole")).contains(content(9));
    }
  }

  @Test
  void nothingIsCommittedBeforeTheOutcome() throws Exception {
    try (Sink sink = open()) {
      FakeStream stream = FakeStream.stalling("slow", content(5000));
      CompletableFuture<Void> written = sink.write(stream);
      Checks.get(stream.exhausted());
      assertThat(written).isNotDone();
      assertThat(committed("slow")).isEmpty();
      stream.cancel(new CancelledException("no longer wanted"));
      Checks.assertFails(written, "the write");
      assertThat(committed("slow")).isEmpty();
    }
  }
}
