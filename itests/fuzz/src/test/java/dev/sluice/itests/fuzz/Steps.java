package dev.sluice.itests.fuzz;

import dev.sluice.api.plugin.Options;
import dev.sluice.api.step.Operation;
import dev.sluice.api.step.Split;
import dev.sluice.api.step.Step;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Parts;
import dev.sluice.api.stream.StreamException;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;

/** Runs steps without the engine, which would turn a step's crash into a stream's failure. */
public final class Steps {
  private static final int MAX_OUTPUT = 1 << 20;

  private Steps() {}

  public static Operation configure(Step step, Map<String, String> keys) {
    return step.configure(Options.parse(step.options(), keys, Path.of("")));
  }

  public static ByteStream stream(byte[] input) {
    return ByteStreams.of(Metadata.named("in"), input);
  }

  /** The bytes of a stream, or nothing if it was refused. */
  public static Optional<byte[]> read(ByteStream stream) {
    try {
      return Optional.of(Async.await(ByteStreams.readAll(stream, MAX_OUTPUT)));
    } catch (StreamException refused) {
      return Optional.empty();
    }
  }

  /** Reads each part, until the last one or a refusal of the whole. */
  public static void drain(Split split, byte[] input) {
    Parts parts = split.split(stream(input));
    try {
      for (var part = Async.await(parts.next());
          part.isPresent();
          part = Async.await(parts.next())) {
        read(part.get());
      }
    } catch (StreamException refused) {
      parts.cancel(refused);
    }
  }
}
