package dev.sluice.step.compression.internal;

import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.step.Step;
import dev.sluice.api.step.Transform;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.kit.plugin.SafeStep;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Objects;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.stream.Stream;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;

/** {@code zstd}. Each stream becomes one frame with a checksum. */
@Component(service = Step.class)
public final class ZstdStep extends SafeStep {
  private static final Option<Integer> LEVEL =
      Option.integer("level", "1 is fastest and 19 smallest", 1, 19).orElse("3");

  /** Making an encoder costs a good share of what a part of 1 MiB does. */
  private final BlockingQueue<ZstdEncoder> idle =
      new ArrayBlockingQueue<>(2 * Runtime.getRuntime().availableProcessors());

  public ZstdStep() {
    super(
        "zstd",
        "Compresses; joined parts make one valid zstd file",
        "sluice pipe disk.img split:bytes zstd,level=9 join disk.img.zst",
        LEVEL);
  }

  @Override
  public Transform configure(Options options) {
    int level = options.get(LEVEL);
    return input ->
        ByteStreams.produce(
            describe(input.metadata()), out -> pack(input, out, level), input::cancel);
  }

  private static Metadata describe(Metadata plain) {
    return plain
        .withoutLength()
        .withName(plain.name() + ".zst")
        .withContentType("application/zstd");
  }

  private void pack(ByteStream input, OutputStream out, int level) throws IOException {
    ZstdEncoder encoder = Objects.requireNonNullElseGet(idle.poll(), ZstdEncoder::new);
    try {
      encoder.writeFrame(ByteStreams.asInputStream(input), out, level);
    } finally {
      if (!idle.offer(encoder)) {
        encoder.close();
      }
    }
  }

  @Deactivate
  void close() {
    Stream.generate(idle::poll).takeWhile(Objects::nonNull).forEach(ZstdEncoder::close);
  }
}
