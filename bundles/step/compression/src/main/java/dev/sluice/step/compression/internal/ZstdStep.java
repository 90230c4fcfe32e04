package dev.sluice.step.compression.internal;

import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.step.BlockingStep;
import dev.sluice.api.step.Step;
import dev.sluice.api.stream.Metadata;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.stream.Stream;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;

/** {@code zstd}. Each stream becomes one frame with a checksum. */
@Component(service = Step.class)
public final class ZstdStep extends BlockingStep {
  private static final Option<Integer> LEVEL =
      Option.integer("level", "1 is fastest and 19 smallest", 1, 19).orElse("3");

  /** Making an encoder costs a good share of what a part of 1 MiB does. */
  private final BlockingQueue<ZstdEncoder> idle =
      new ArrayBlockingQueue<>(2 * Runtime.getRuntime().availableProcessors());

  @Override
  public String name() {
    return "zstd";
  }

  @Override
  public String summary() {
    return "Compresses; joined parts make one valid zstd file";
  }

  @Override
  public String example() {
    return "sluice pipe disk.img split:bytes zstd,level=9 join disk.img.zst";
  }

  @Override
  public List<Option<?>> options() {
    return List.of(LEVEL);
  }

  @Override
  public boolean isRemoteSafe() {
    return true;
  }

  @Override
  protected Metadata describe(Metadata plain, Options options) {
    return plain
        .withoutLength()
        .withName(plain.name() + ".zst")
        .withContentType("application/zstd");
  }

  @Override
  protected void transform(InputStream in, OutputStream out, Options options) throws IOException {
    ZstdEncoder encoder = Objects.requireNonNullElseGet(idle.poll(), ZstdEncoder::new);
    try {
      encoder.writeFrame(in, out, options.get(LEVEL));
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
