package dev.sluice.step.compression.internal;

import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.step.Step;
import dev.sluice.api.step.Transform;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.StreamException;
import dev.sluice.kit.plugin.SafeStep;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.osgi.service.component.annotations.Component;
import org.tukaani.xz.MemoryLimitException;

/** {@code decompress}. What is not compressed passes, so that a folder of logs can hold both. */
@Component(service = Step.class)
public final class DecompressStep extends SafeStep {
  private static final Pattern ENDING = Pattern.compile("(?i)(?<=[^/])\\.(gz|zstd?|xz|bz2)$");
  private static final Pattern TAR_ENDING = Pattern.compile("(?i)\\.t(gz|zst|xz|bz2?)$");
  private static final Pattern OTHER_ENDING =
      Pattern.compile("(?i)\\.(lz4|lzma|lzo?|br|sz|z|zip|7z|rar)$");

  private static final Option<Long> WINDOW =
      Option.size(
              "window", "the most memory that zstd or xz may ask for; zstd --long=31 needs 2GiB")
          .orElse("128MiB");

  public DecompressStep() {
    super(
        "decompress",
        "Decompresses gzip, zstd, xz and bzip2",
        "sluice pipe dump.sql.xz decompress dump.sql",
        WINDOW);
  }

  @Override
  public Transform configure(Options options) {
    long window = options.get(WINDOW);
    return input ->
        ByteStreams.produce(
            describe(input.metadata()), out -> unpack(input, out, window), input::cancel);
  }

  private static void unpack(ByteStream input, OutputStream out, long window) throws IOException {
    var in = new BufferedInputStream(ByteStreams.asInputStream(input), 64 * 1024);
    in.mark(Packing.SIGNATURE_BYTES);
    Optional<Packing> packing = Packing.of(in.readNBytes(Packing.SIGNATURE_BYTES));
    in.reset();
    if (packing.isPresent()) {
      try {
        packing.get().unpack(in, out, window);
      } catch (IOException e) {
        String reason = e instanceof EOFException ? "it is truncated" : StreamException.describe(e);
        if (e instanceof MemoryLimitException || reason.contains("too much memory")) {
          reason =
              "it needs a window of more than %d MiB; raise that, as in decompress,window=2GiB"
                  .formatted(window >> 20);
        }
        throw new StreamException(
            "cannot read it as " + packing.get().name().toLowerCase(Locale.ROOT) + ": " + reason,
            e);
      }
    } else if (Stream.of(ENDING, TAR_ENDING, OTHER_ENDING)
        .anyMatch(ending -> ending.matcher(input.metadata().name()).find())) {
      throw new StreamException(
          "its name says that it is compressed, but it is not gzip, zstd, xz or bzip2 data");
    }
    in.transferTo(out);
  }

  private static Metadata describe(Metadata packed) {
    String name =
        ENDING.matcher(TAR_ENDING.matcher(packed.name()).replaceFirst(".tar")).replaceFirst("");
    return packed.withoutLength().withName(name).withContentType(null);
  }
}
